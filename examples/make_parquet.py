"""Writes the Parquet copies of this folder's CSV files. Run it after editing one."""

from pathlib import Path

import pyarrow.csv as csv
import pyarrow.parquet as pq

if __name__ == "__main__":
    for name in ("edges", "nodes"):
        path = Path(__file__).with_name(f"{name}.csv")
        pq.write_table(csv.read_csv(path), path.with_suffix(".parquet"))
