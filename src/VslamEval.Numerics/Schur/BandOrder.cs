namespace VslamEval.Numerics.Schur;

/// <summary>
/// Cuthill and McKee's ordering of a graph. It numbers the nodes breadth first from one at the graph's rim, so that
/// neighbours get places near each other, and a matrix with the graph's pattern has a narrow band.
/// </summary>
internal static class BandOrder
{
    private const int Unplaced = -1;

    /// <summary>Returns each node's place in the order.</summary>
    /// <param name="neighbours">The neighbours of each node. An edge need only be listed at one of its ends.</param>
    public static int[] Of(int[][] neighbours)
    {
        var graph = WithBothDirections(neighbours);
        int[] places = [.. Enumerable.Repeat(Unplaced, graph.Length)];
        var nextPlace = 0;
        for (var node = 0; node < graph.Length; node++)
        {
            if (places[node] != Unplaced)
            {
                continue;
            }

            // This node belongs to a connected part that has not been met yet.
            var rimNode = FurthestFrom(graph, FurthestFrom(graph, node));
            foreach (var reached in BreadthFirst(graph, rimNode))
            {
                places[reached] = nextPlace;
                nextPlace++;
            }
        }

        return places;
    }

    private static List<int>[] WithBothDirections(int[][] neighbours)
    {
        var graph = Array.ConvertAll(neighbours, listed => listed.ToList());
        foreach (var (node, listed) in neighbours.Index())
        {
            foreach (var neighbour in listed)
            {
                graph[neighbour].Add(node);
            }
        }

        return graph;
    }

    private static int FurthestFrom(List<int>[] graph, int start) => BreadthFirst(graph, start)[^1];

    /// <summary>The nodes that can be reached. Of a node's neighbours, those with fewer edges come first.</summary>
    private static List<int> BreadthFirst(List<int>[] graph, int start)
    {
        List<int> order = [start];
        HashSet<int> reached = [start];
        for (var i = 0; i < order.Count; i++)
        {
            var newNodes = new List<int>();
            foreach (var neighbour in graph[order[i]])
            {
                if (reached.Add(neighbour))
                {
                    newNodes.Add(neighbour);
                }
            }

            order.AddRange(newNodes.OrderBy(node => graph[node].Count));
        }

        return order;
    }
}
