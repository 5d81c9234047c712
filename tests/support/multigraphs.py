"""Seeded generators of small multigraphs. A graph is a vertex count and a list of edges."""

import random

import numpy as np


def as_arrays(edges):
    source, target = np.array(edges, np.int32).reshape(-1, 2).T
    return np.ascontiguousarray(source), np.ascontiguousarray(target)


def cycle_vectors(n, edges):
    """A bit set per edge such that edges are a cut exactly if theirs XOR to zero.

    Each edge outside a spanning tree has its own bit. None if the graph is not connected.
    """
    neighbours = [[] for _ in range(n)]
    for i, (a, b) in enumerate(edges):
        neighbours[a].append((b, i))
        neighbours[b].append((a, i))
    reached, order = {0: None}, [0]
    for a in order:
        for b, i in neighbours[a]:
            if b not in reached:
                reached[b] = (a, i)
                order.append(b)
    if len(order) < n:
        return None
    tree = {via[1] for via in reached.values() if via}
    vectors, at = [0] * len(edges), [0] * n
    for i, (a, b) in enumerate(edges):
        if i not in tree:
            vectors[i] = 1 << i
            at[a] ^= 1 << i
            at[b] ^= 1 << i
    for b in reversed(order[1:]):
        a, i = reached[b]
        vectors[i] = at[b]
        at[a] ^= at[b]
    return vectors


def is_three_edge_connected(n, edges):
    vectors = cycle_vectors(n, edges)
    return vectors is not None and 0 not in vectors and len(set(vectors)) == len(vectors)


def _random_degrees(rng, n):
    most = rng.choice([3, 4, 4, 5, 6])
    ends = [v for v in range(n) for _ in range(rng.randint(3, most))]
    ends += [0] * (len(ends) % 2)
    rng.shuffle(ends)
    return n, list(zip(ends[::2], ends[1::2], strict=True))


def _subdivide_and_join(rng, n):
    count, edges = 2, [(0, 1)] * rng.randint(3, 5)

    def point():
        nonlocal count
        if rng.random() < 0.4:
            return rng.randrange(count)
        i = rng.randrange(max(0, len(edges) - rng.choice([4, 100])), len(edges))
        a, b = edges.pop(i)
        edges.extend([(a, count), (count, b)])
        count += 1
        return count - 1

    while count < n:
        edges.append((point(), point()))
    return count, edges


def _splice(rng, n):
    """Replaces vertices of degree 3 or 4 by small graphs, which leaves nested cuts behind."""
    count, edges = _random_degrees(rng, rng.randint(2, 5))
    for _ in range(n):
        v = rng.randrange(count)
        ends = [i for i, edge in enumerate(edges) if v in edge]
        if count >= n or len(ends) > 4:
            continue
        size = rng.randint(2, 4)
        block = [v, *range(count, count + size - 1)]
        count += size - 1
        for position, i in enumerate(ends):
            other = sum(edges[i]) - v
            edges[i] = (other, block[position % size] if rng.random() < 0.8 else rng.choice(block))
        edges += [(block[i - 1], block[i]) for i in range(size)]
        edges += [tuple(rng.sample(block, 2)) for _ in range(rng.choice([0, 0, 1, 3]))]
    return count, edges


def _ring(rng, n):
    """Blocks with two edges between neighbours, and a stray chord or two."""
    blocks, edges, count = [], [], 0
    while count < n:
        block = list(range(count, count + rng.choice([1, 1, 2, 2, 3, 4])))
        count += len(block)
        blocks.append(block)
        for a, b in zip(block, block[1:], strict=False):
            edges += [(a, b)] * rng.randint(1, 3)
        edges += [(block[0], block[-1])] * rng.randint(0, 1)
    for one, other in zip(blocks, blocks[1:] + blocks[:1], strict=True):
        edges += [(one[0], rng.choice(other)), (one[-1], rng.choice(other))]
    edges += [(rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(0, 2))]
    return count, edges


def _tree_with_chords(rng, n):
    """A deep tree, listed last so that the search follows it, with chords up its paths."""
    straight, reach = rng.choice([0.7, 0.85, 1.0]), rng.choice([2, 3, 5, 30])
    paths = [[0]]
    for v in range(1, n):
        above = paths[-1]
        paths.append(
            [*(above if rng.random() < straight else above[: rng.randint(1, len(above))]), v]
        )
    degree, chords = [0] * n, []
    tree = [(path[-2], path[-1]) for path in paths[1:]]
    for a, b in tree:
        degree[a] += 1
        degree[b] += 1
    for v in range(n - 1, 0, -1):
        while degree[v] < 3 or rng.random() < 0.15:
            choices = paths[v][:-1][-rng.choice([reach, 30]) :]
            y = rng.choice([y for y in choices if degree[y] < 3] or choices)
            chords.append((v, y))
            degree[v] += 1
            degree[y] += 1
    rng.shuffle(chords)
    return n, chords + tree


def shuffled(rng, n, edges):
    """The same graph with another root, edge order and edge direction."""
    name = rng.sample(range(n), n)
    edges = [(name[a], name[b]) if rng.random() < 0.5 else (name[b], name[a]) for a, b in edges]
    rng.shuffle(edges)
    return n, edges


def three_edge_connected(seed):
    """A loopless 3-edge-connected multigraph of about 2 to 30 vertices."""
    rng = random.Random(seed)
    make = rng.choice([_random_degrees, _subdivide_and_join, _splice, _ring, _tree_with_chords])
    while True:
        n, edges = make(rng, rng.randint(4, rng.choice([8, 16, 30])))
        edges = [(a, b) for a, b in edges if a != b]
        if n >= 2 and is_three_edge_connected(n, edges):
            return (n, edges) if make is _tree_with_chords else shuffled(rng, n, edges)


def any_multigraph(seed):
    """Several blocks, tied by few edges, with paths, trees, loops and isolated vertices."""
    rng = random.Random(seed)
    n, edges = 0, []
    for _ in range(rng.randint(1, 4)):
        if rng.random() < 0.5:
            size, block = three_edge_connected(rng.getrandbits(32))
        else:
            size = rng.randint(1, 12)
            count = int(size * rng.choice([0.5, 1, 1.5, 2.5, 4, 12]))
            block = [(rng.randrange(size), rng.randrange(size)) for _ in range(count)]
        edges += [(n + a, n + b) for a, b in block]
        if n:
            edges += [(rng.randrange(n), n + rng.randrange(size)) for _ in range(rng.randint(0, 5))]
        n += size
    for _ in range(rng.choice([0, 2, 8]) if edges else 0):
        a, b = edges.pop(rng.randrange(len(edges)))
        edges += [(a, n), *[(n, n + 1)] * rng.choice([1, 1, 2, 3, 6]), (n + rng.randrange(2), b)]
        n += 2
    return shuffled(rng, n, edges)
