"""Check a proof written by mmsopt (format 1). This file needs only Python 3.11. MIT licence.

Exit status: 0 if every claim is proved, 1 if one is not, 2 if the file is malformed, 3 out of time.
"""

import argparse
import json
import math
import re
import sys
import time
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from operator import le, mul
from typing import Any, NamedTuple

SECONDS, MAX_BYTES, MAX_DIGITS, MAX_TABLE_BYTES = 60, 50_000_000, 200_000, 500_000_000
SHORT, MISFIT = "the allocation gives too little", "a step does not fit the goods and demands"
Vector = tuple[int, ...]
Demand = tuple[Vector, int]  # the value of each class of goods, and a threshold above 0
Ratio = Fraction | float  # the only float is infinity


class Malformed(Exception):
    """The file does not have the form of a proof, or is past a limit."""


class Unproved(Exception):
    """A claim does not follow from what the file offers for it."""


def require(holds: object, reason: str, error: type[Exception] = Unproved) -> None:
    if not holds:
        raise error(reason)


class State(NamedTuple):
    """Can disjoint bundles meet needs[i] times demands[i], with counts[c] goods of each class c?"""

    counts: Vector
    demands: tuple[Demand, ...] = ()
    needs: Vector = ()

    def after(self, goods: Iterable[int], *changes: tuple[Demand, int]) -> "State":
        """The state without these goods, and with these numbers of demands added."""
        counts, needs = list(self.counts), dict(zip(self.demands, self.needs, strict=True))
        for good in goods:
            counts[good] -= 1
        for demand, number in changes:
            needs[demand] = needs.get(demand, 0) + number
        demands = sorted(demand for demand in needs if needs[demand] and demand[1] > 0)
        return State(tuple(counts), tuple(demands), tuple(needs[d] for d in demands))

    def given(self, good: int, demand: Demand) -> "State":
        return self.after([good], (demand, -1), ((demand[0], demand[1] - demand[0][good]), 1))

    def rounded(self, index: int, divisor: int) -> "State":
        """The state with a demand replaced by its mixed-integer rounding, which it implies."""
        (values, threshold), number = self.demands[index], self.needs[index]
        rest = (threshold - 1) % divisor + 1
        *row, limit = (v // divisor * rest + min(v % divisor, rest) for v in (*values, threshold))
        return self.after([], ((values, threshold), -number), ((tuple(row), limit), number))


def question(wants: dict[tuple[Vector, int, int], int], passes: int = 0) -> State:
    """So many each of (values, threshold, fallback), of which `passes` need only the fallback."""
    # Each takes one ticket, which is worth more than all goods; a pass is a better ticket.
    lift = max((sum(row) // t + 1 for row, t, fallback in wants if fallback), default=0)
    rows = [((lift * t + t - f, lift * t, *r), lift * t + t, n) for (r, t, f), n in wants.items()]
    rows = sorted((tuple(min(v, t) for v in row), t, n) for row, t, n in rows)
    classes, tickets = Counter[Vector](), iter([passes, max(0, sum(wants.values()) - passes)])
    for column in zip(*(row for row, _, _ in rows), strict=True):
        classes[column] += next(tickets, 1) * any(column)
    columns = sorted(+classes, reverse=True)
    demands = [((tuple(c[i] for c in columns), t), n) for i, (_, t, n) in enumerate(rows)]
    return State(tuple(classes[c] for c in columns)).after([], *demands)


def light_bundles(
    demand: Demand, counts: Vector, weights: Sequence[int], room: int, tick: Callable[[], None]
) -> Iterator[Vector]:
    """Every bundle that meets the demand, has no good to spare and weighs at most `room`."""
    (row, threshold), a, b, wanted = demand, 0, 1, demand[1]
    classes = sorted((c for c, n in enumerate(counts) if n and row[c]), key=lambda c: -row[c])
    goods = [c for c in classes for _ in range(min(counts[c], threshold // row[c] + 1))]
    bits = max([room, *weights]).bit_length() + max([threshold, *row]).bit_length()
    space = MAX_TABLE_BYTES // (120 + bits // 4) - len(goods)
    require(space > 0, "a step has too many long numbers", Malformed)
    # At any rate a/b, goods weigh at least (a * their value + their dips) / b; pick a good rate.
    for c in sorted(classes, key=lambda c: (weights[c] << 64) // row[c]):
        if wanted > 0:
            a, b, wanted = weights[c], row[c], wanted - counts[c] * row[c]
    worth, dips, skip = [0], [0], {c: i + 1 for i, c in enumerate(goods)}
    for c in goods:  # sums over goods[:i]
        tick()
        worth.append(worth[-1] + row[c])
        dips.append(dips[-1] + min(0, b * weights[c] - a * row[c]))
    # fronts[i] has (value still missing, weight) for the best useful subsets of goods[i:]. The
    # fronts grow from the back as fast as the search works, so that the two meet in the middle.
    known, work, fronts = len(goods), 0, {len(goods): [(threshold, 0)]}
    stack, held = [(0, threshold, room, 0)], list[int]()
    while stack:  # the bundle is held[:size], and goods[i:] are still open
        i, need, left, size = stack.pop()
        if left < 0 or need > worth[-1] - worth[i] or a * need + dips[-1] - dips[i] > b * left:
            continue
        if need <= 0:
            yield tuple(sorted(held[:size]))
            continue
        if i >= known:
            best = bisect_left(fronts[i], (threshold - need + 1,))
            if best == 0 or fronts[i][best - 1][1] > left:
                continue
        elif (work := work + 1) > len(fronts[known]) and work * 8 < space:
            front, known, work, lightest = fronts[known], known - 1, 0, room + 1
            value, weight, fronts[known] = row[goods[known]], weights[goods[known]], []
            for gap, w in sorted(front + [(max(0, g - value), w + weight) for g, w in front]):
                if w < lightest and gap <= worth[known] and a * gap + dips[known] <= b * (room - w):
                    fronts[known].append((gap, lightest := w))
            space -= len(fronts[known])
        tick()
        held[size:] = [c := goods[i]]
        stack += (skip[c], need, left, size), (i + 1, need - row[c], left - weights[c], size + 1)


def show(x: Ratio) -> str:
    text = "inf" if isinstance(x, float) else f"{Decimal(x.numerator)}/{Decimal(x.denominator)}"
    return text.removesuffix("/1")


# The form of a file. [x] is a list of x, (x, y) a list of an x and a y, {str: x} an object of x.
# "key?" may be null or left out. "engine", "basis" and "cross_check" claim nothing.
NUMBERS = {"whole": r"\d+", "rational": r"\d+(/[1-9]\d*)?", "ratio": r"inf|\d+(/[1-9]\d*)?"}
BOUNDS = {"value?": "ratio", "lower": "ratio", "upper": "ratio", "engine?": str, "basis?": str}
COUNTS = {**BOUNDS, "count?": int, "count_lower": int, "count_upper": int}
HELD, EVERY = {**BOUNDS, "allocation": {str: [str]}}, {**COUNTS, "blocked_group?": [str]}
CLAIMS = {"format": int, "status": str, "cross_check?": {str: str}} | {
    "shares": [{**BOUNDS, "agent": str, "k": int, "partition": [[str]]}],
    "lambda?": {**HELD, "served_at_optimum?": int},
    "alpha?": {"beta": "rational", "some": {**COUNTS, **HELD}, "every": EVERY},
    "frontier?": [{"count": int, "some": (SIDE := {**HELD, "group": [str]}), "every": SIDE}],
}
RULES = {"weigh?": (int, int), "fill?": (int, int, int, [([int], int)]), "give?": (int, [int])}
INSTANCE = {"agents": [str], "goods": [str], "valuations": [["rational"]]}
FILE = {"format": int, "unproved": [str], "instance": INSTANCE, "claims": CLAIMS}
FILE |= {"allocations": [{str: [str]}], "refutations": {str: int}, "vectors": [["whole"]]}
FILE |= {"steps": [{**RULES, "round?": (int, "whole", int)}]}


class Checker:
    """Holds the claims of one file against its instance. `run` fills `proved` and `unproved`."""

    def __init__(self, seconds: float = SECONDS) -> None:
        self.deadline, self.late, self.exact = time.monotonic() + seconds, False, True
        self.proved, self.unproved, self.refuted = list[str](), list[str](), set[State]()
        self.low, self.high = dict[int, Ratio](), dict[int, Ratio]()  # shares, in units of `rows`

    def tick(self) -> None:
        self.late = time.monotonic() > self.deadline
        require(not self.late, "checking ran out of time")

    def conform(self, data: Any, shape: Any, place: str) -> Any:
        """`data` with its numbers read and its nulls left out, if it has the shape."""
        self.tick()
        if isinstance(shape, str):
            text = str(data) if type(data) is int and data.bit_length() < 9999 else data
            legal = type(text) is str and re.fullmatch(NUMBERS[shape], text, re.ASCII) is not None
            require(legal, f"{place}: expected an exact {shape} number, 0 or more", Malformed)
            require(len(text) <= MAX_DIGITS, f"{place}: over {MAX_DIGITS:,} digits", Malformed)
            parts = [int(Decimal(part)) for part in text.split("/") if part != "inf"]
            return parts[0] if shape == "whole" else Fraction(*parts) if parts else math.inf
        kind = shape if isinstance(shape, type) else dict if isinstance(shape, dict) else list
        legal = type(data) is kind and (kind is not int or data in range(2**53))
        name = {int: "a count", str: "text", dict: "an object", list: "a list"}[kind]
        require(legal, f"{place}: expected {name}", Malformed)
        if kind is list:
            shapes = shape if isinstance(shape, tuple) else shape * len(data)
            require(len(data) == len(shapes), f"{place}: expected {len(shapes)} items", Malformed)
            return [self.conform(x, shapes[i], f"{place}[{i}]") for i, x in enumerate(data)]
        if kind is not dict:
            return data
        if str in shape:
            return {k: self.conform(x, shape[str], f"{place}[{k!r:.40}]") for k, x in data.items()}
        keys = {key.removesuffix("?"): key for key in shape}
        for key in data:
            require(key in keys, f"{place}: unknown key {key!r:.40}", Malformed)
        wanted = [k for k in keys if k in shape or data.get(k) is not None]
        return {k: self.conform(data.get(k), shape[keys[k]], f"{place}.{k}") for k in wanted}

    def load(self, data: Any) -> None:
        ours = type(data) is dict and data.get("format") == 1
        require(ours, 'expected "format": 1; a newer proof needs a newer checker', Malformed)
        self.file = self.conform(data, FILE, "proof")
        agents, goods, table = self.file["instance"].values()
        self.agents, self.goods = ({x: i for i, x in enumerate(names)} for names in (agents, goods))
        self.n, self.m, self.rows, self.units = len(self.agents), len(self.goods), [], []
        require(len(agents + goods) == self.n + self.m, "instance: a name is repeated", Malformed)
        require([*map(len, table)] == [self.m] * self.n, "instance: a ragged table", Malformed)
        require(all(len(s) == 1 for s in self.file["steps"]), "a step needs one rule", Malformed)
        for row in table:  # in the smallest integers, with the worth of 1 as its unit
            scale, most = 1, min(MAX_TABLE_BYTES // (self.n * self.m + 1), 2 * MAX_DIGITS)
            for value in row:
                self.tick()
                scale = math.lcm(scale, value.denominator)
                require(scale.bit_length() <= most, "instance: denominators too long", Malformed)
            self.units.append(Fraction(math.gcd(*(value.numerator for value in row)) or 1, scale))
            self.rows.append(tuple(value // self.units[-1] for value in row))

    @contextmanager
    def claim(self, label: str, subject: str, bounds: Any) -> Iterator[None]:
        """Record that `subject` lies within these bounds, unless the block raises Unproved."""
        self.tick()
        lower, upper = bounds["lower"], bounds["upper"]
        self.label, self.exact = label, self.exact and lower == upper
        span = f"= {show(lower)}" if lower == upper else f"is from {show(lower)} to {show(upper)}"
        try:
            yield
            agrees = bounds.get("value") == (lower if lower == upper else None)
            require(lower <= upper and agrees, "the value and its bounds disagree")
            self.proved.append(f"{subject} {span}")
        except Unproved as reason:
            self.unproved.append(f"{subject} {span}: {reason}")

    def run(self, data: Any) -> None:
        """Check a parsed file."""
        try:
            self.load(data)
            claims = self.file["claims"]
            require(claims["format"] == 1 and claims["shares"], "it claims no share in format 1")
            for i, s in enumerate(claims["shares"]):
                with self.claim(f"shares[{i}]", f"share of {s['agent']!r} (k = {s['k']})", s):
                    self.share(s, s["lower"], s["upper"])
            if claims.keys() & {"lambda", "alpha", "frontier"}:
                require(not self.unproved, "lambda* and alpha rest on shares that are not proved")
                self.optima(claims, range(self.n))
            require(self.exact and claims["status"] == "optimal", "it has bounds, not optima")
            require(self.unproved or not self.file["unproved"], "it says that it is incomplete")
        except Unproved as reason:
            self.unproved.append(f"the result as a whole: {reason}")

    def share(self, claim: Any, lower: Ratio, upper: Ratio) -> None:
        [agent], parts = indices([claim["agent"]], self.agents, 1), claim["partition"]
        indices([good for part in parts for good in part], self.goods, self.m)
        require(len(parts) == claim["k"] > 0 and upper < math.inf, "expected k finite bundles")
        row, unit = self.rows[agent], self.units[agent]
        worst = min(sum(row[self.goods[good]] for good in part) for part in parts)
        require(worst * unit >= lower, "a bundle of the partition is worth less")
        self.refute(question({(row, math.floor(upper / unit) + 1, 0): len(parts)}))
        self.low[agent], self.high[agent] = lower / unit, upper / unit

    def optima(self, claims: Any, everyone: range) -> None:
        n, shares = self.n, [(share["agent"], share["k"]) for share in claims["shares"]]
        require(shares == [(a, shares[0][1]) for a in self.agents], "expected all shares, one k")
        require("lambda" in claims and "alpha" in claims, "expected both lambda and alpha")
        best, alpha, beta = claims["lambda"], claims["alpha"], claims["alpha"]["beta"]
        with self.claim("lambda", "lambda*", best):
            self.ratio(best, everyone, every=False)
        most, at = best.get("served_at_optimum"), f"served at beta = {show(beta)}"
        counts = {"value": most, "lower": most or 0, "upper": n if most is None else most}
        with self.claim("served_at_optimum", f"most agents {at} at the optimum", counts):
            require(not self.unproved, "it rests on lambda*, which is not proved")
            require(len(self.served(best["allocation"], beta)) >= counts["lower"], SHORT)
            if counts["upper"] < n:
                require(best.get("value", beta) < beta, "lambda* is not below beta")
                self.blocked(everyone, most + 1, beta, math.ceil, best["value"])
        for reading in ("some", "every"):
            side, group = alpha[reading], list(everyone)
            lower, upper = side["count_lower"], side["count_upper"]
            counts = {"value": side.get("count"), "lower": lower, "upper": upper}
            with self.claim(f"alpha.{reading}", f"largest size with {reading} group {at}", counts):
                scaled = {key: side[key] * n if key in side else None for key in counts}
                require(scaled == counts and upper <= n, "alpha is not the count over n")
                if reading == "some":
                    require(len(self.served(side["allocation"], beta)) >= lower, SHORT)
                else:
                    self.all_groups(lower, beta)
                    if upper < n or "blocked_group" in side:
                        group = indices(side.get("blocked_group", []), self.agents, upper + 1)
                self.blocked(group, upper + 1, beta, math.ceil)
        sizes = [point["count"] - 1 for point in claims.get("frontier", [])]
        require("frontier" not in claims or sizes == [*everyone], "the frontier lacks a size")
        for i, reading in ((i, reading) for i in sizes for reading in ("some", "every")):
            side, subject = claims["frontier"][i][reading], f"{reading} group of {i + 1}"
            with self.claim(f"frontier[{i}].{reading}", f"largest beta for {subject}", side):
                self.ratio(side, indices(side["group"], self.agents, i + 1), reading == "every")

    def ratio(self, claim: Any, group: Sequence[int], every: bool) -> None:
        """The largest ratio to their shares that some, or every, group of this size can have."""
        served = self.served(claim["allocation"], claim["lower"])
        require(served.issuperset(group) or (every and "value" not in claim), SHORT)
        if every:
            self.all_groups(len(group), claim["lower"])
        if claim["upper"] < math.inf:
            among = group if every else range(self.n)
            self.blocked(among, len(group), claim["upper"], lambda worth: math.floor(worth) + 1)

    def served(self, allocation: dict[str, list[str]], level: Ratio) -> frozenset[int]:
        """The agents whom an allocation surely gives `level` times their shares."""
        self.tick()
        agents = indices([*allocation], self.agents, self.n)
        indices([good for goods in allocation.values() for good in goods], self.goods, self.m)
        held = zip(agents, allocation.values(), strict=True)
        have = {i: sum(self.rows[i][self.goods[good]] for good in goods) for i, goods in held}
        return frozenset(i for i, s in self.high.items() if not s or have[i] / s >= level)

    def groups(self, size: int) -> Iterator[frozenset[int]]:
        """The groups of this size. Of agents with the same values, they have the first ones."""
        alike: dict[Vector, list[int]] = {}
        for agent, row in enumerate(self.rows):
            alike.setdefault(row, []).append(agent)
        kinds, counts, ones = [*alike.values()], tuple(map(len, alike.values())), (1,) * len(alike)
        for picked in light_bundles((ones, size), counts, ones, size, self.tick):
            yield frozenset(i for kind, n in Counter(picked).items() for i in kinds[kind][:n])

    def all_groups(self, size: int, level: Ratio) -> None:
        served = {self.served(allocation, level) for allocation in self.file["allocations"]}
        for group in self.groups(size):
            require(group in served or any(map(group.issubset, served)), "a group lacks a witness")

    def blocked(self, group: Any, count: int, level: Ratio, least: Any, rest: Ratio = 0) -> None:
        """No `count` of the group can have least(level * share) while all have rest * share."""
        if count <= len(group):
            require(len(group) * len(show(level)) < MAX_BYTES, "a ratio is too long", Malformed)
            shares = [(self.rows[i], self.low[i]) for i in group if self.low[i]]
            wants = Counter((row, least(level * s), math.ceil(rest * s)) for row, s in shares)
            self.refute(question(wants, len(group) - count))

    def refute(self, state: State) -> None:
        """Follow the current claim's refutation from this state through all of its cases."""
        first, known = self.file["refutations"].get(self.label), state in self.refuted
        require(known or first is not None, "the file has no refutation for it")
        stack = [] if known else [(len(self.file["steps"]), iter([(first, state)]))]
        seen, self.floors, self.space = set(), dict[Any, Vector](), MAX_TABLE_BYTES
        while stack:
            self.tick()
            if (case := next(stack[-1][1], None)) is None:
                stack.pop()
            elif case[0] >= stack[-1][0]:
                raise Unproved("a step must rest on earlier steps")
            elif case not in seen:
                require(self.space > 0, "a refutation has too many cases", Malformed)
                self.space -= 200 + 8 * len(case[1].counts) + 16 * len(case[1].needs)
                seen.add(case)
                stack.append((case[0], self.cases(*case)))
        self.refuted.add(state)

    def cases(self, number: int, state: State) -> Iterator[tuple[int, State]]:
        """Check one step, and list the states that it leaves to other steps."""
        [(rule, args)], place = self.file["steps"][number].items(), f"step {number}"
        if rule == "weigh":
            require(self.slack(state, *args) < 0, f"{place}: the goods outweigh the floors")
        elif rule == "give":
            require(args[0] < len(state.counts) and state.counts[args[0]], MISFIT)
            takers = [demand for demand in state.demands if demand[0][args[0]]]
            require(len(args[1]) == len(takers) > 0, f"{place}: expected a case for each demand")
            yield from ((args[1][i], state.given(args[0], d)) for i, d in enumerate(takers))
        elif rule == "round":
            require(args[0] < len(state.demands) and args[1], MISFIT)
            self.space -= sum(map(sys.getsizeof, state.demands[args[0]][0]))
            yield args[2], state.rounded(args[0], args[1])
        else:
            require(args[2] < len(state.demands), MISFIT)
            demand, later = state.demands[args[2]], {tuple(bundle): to for bundle, to in args[3]}
            others = state.after([], (demand, -1))
            room, weights = self.slack(others, args[0], args[1]), self.file["vectors"][args[0]]
            found = light_bundles(demand, state.counts, weights, room, self.tick)
            for bundle in [*islice(found, len(later) + 1)]:  # one more is one that is missing
                require(bundle in later, f"{place}: the case {list(bundle)} is missing")
                yield later[bundle], others.after(bundle)

    def slack(self, state: State, first: int, second: int) -> int:
        """What the goods weigh beyond the demands' floors, once the floors are checked."""
        require(max(first, second) < len(self.file["vectors"]), MISFIT)
        weights, floors = self.file["vectors"][first], self.file["vectors"][second]
        require((len(weights), len(floors)) == (len(state.counts), len(state.needs)), MISFIT)
        for demand, floor in zip(state.demands, floors, strict=True):
            checked = self.floors.get((first, demand, floor))  # it stays true with fewer goods
            if checked is None or not all(map(le, state.counts, checked)):
                lighter = light_bundles(demand, state.counts, weights, floor - 1, self.tick)
                require(next(lighter, None) is None, "a bundle weighs less than its floor")
                self.floors[first, demand, floor] = state.counts
        return int(sum(map(mul, weights, state.counts)) - sum(map(mul, floors, state.needs)))


def indices(names: list[str], known: dict[str, int], size: int) -> list[int]:
    distinct = len(known.keys() & names)
    require(len(names) == size == distinct, "a good or agent is missing, unknown or named twice")
    return [known[name] for name in names]


def read(path: Any) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "an object has the same key twice", Malformed)
        return dict(pairs)

    try:
        with sys.stdin.buffer if path == "-" else open(path, "rb") as file:
            require(len(raw := file.read(MAX_BYTES)) < MAX_BYTES, "it is over 50 MB", Malformed)
        return json.loads(raw, object_pairs_hook=unique)
    except (RecursionError, MemoryError):
        raise Malformed("its JSON is nested too deeply or takes too much memory") from None
    except (OSError, ValueError) as error:
        raise Malformed(f"cannot be read as JSON: {error}") from None


def report(proved: Sequence[str], unproved: Sequence[str]) -> list[str]:
    last = "The proof is NOT complete." if unproved else "Every claim is proved."
    return [*(f"proved: {x}" for x in proved), *(f"NOT PROVED: {x}" for x in unproved), last]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proof")
    parser.add_argument("--time-limit", type=float, default=SECONDS, metavar="SECONDS")
    checker = Checker((given := parser.parse_args()).time_limit)
    try:
        checker.run(read(given.proof))
    except Malformed as error:
        parser.exit(2, f"{given.proof}: {error}\n")
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    print(*report(checker.proved, checker.unproved), sep="\n")
    sys.exit(3 if checker.late else 1 if checker.unproved else 0)
