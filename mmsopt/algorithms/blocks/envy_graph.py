"""The envy-graph algorithm with envy-cycle elimination. On an ordered instance it is EFX."""

from mmsopt.algorithms.blocks.normalization import Market
from mmsopt.algorithms.run import ranks


def envy_graph(market: Market) -> None:
    """Allocate all goods that are left: the best one goes to an agent whom nobody envies."""
    if not market.agents:
        return
    graph = _EnvyGraph(market)
    for good in market.goods:
        while (agent := graph.unenvied()) is None:
            cycle = graph.eliminate_cycle()
            text = "each take the bundle of the one before, the first that of the last"
            market.run.note("envy cycle", f"{market.run.names(*cycle)} {text}.")
        graph.give(agent, good)
        market.run.note("unenvied", f"{market.run.names(agent)} gets {ranks([good])}.")
    for agent in list(market.agents):
        market.allocate(agent, graph.bundles[agent])


class _EnvyGraph:
    """`worth[j][i]` is what the bundle of agent j is worth to agent i."""

    def __init__(self, market: Market) -> None:
        self._rows = market.rows
        self.bundles: dict[int, list[int]] = {agent: [] for agent in market.agents}
        self._worth = {agent: dict.fromkeys(market.agents, 0) for agent in market.agents}

    def give(self, agent: int, good: int) -> None:
        self.bundles[agent].append(good)
        for other in self.bundles:
            self._worth[agent][other] += self._rows[other][good]

    def unenvied(self) -> int | None:
        return next((agent for agent in self.bundles if self._envier(agent) is None), None)

    def eliminate_cycle(self) -> list[int]:
        """When all are envied, going from each agent to one who envies her runs into a cycle."""
        path: list[int] = []
        agent: int | None = next(iter(self.bundles))
        while agent is not None and agent not in path:
            path.append(agent)
            agent = self._envier(agent)
        assert agent is not None
        cycle = path[path.index(agent) :]
        envied = [(self.bundles[other], self._worth[other]) for other in [cycle[-1], *cycle[:-1]]]
        for envier, taken in zip(cycle, envied, strict=True):
            self.bundles[envier], self._worth[envier] = taken
        return cycle

    def _envier(self, agent: int) -> int | None:
        worth = self._worth
        return next((i for i, value in worth[agent].items() if value > worth[i][i]), None)
