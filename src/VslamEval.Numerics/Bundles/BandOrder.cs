namespace VslamEval.Numerics;

/// <summary>Cuthill and McKee's ordering: breadth first from a node at the graph's rim, so that neighbours get near places.</summary>
internal static class BandOrder
{
    /// <summary>Each node's place, given each node's neighbours in at least one direction.</summary>
    public static int[] Of(int[][] neighbours)
    {
        var all = Array.ConvertAll(neighbours, own => own.ToList());
        foreach (var (node, own) in neighbours.Index())
        {
            Array.ForEach(own, other => all[other].Add(node));
        }

        var (places, next) = (Enumerable.Repeat(-1, all.Length).ToArray(), 0);
        for (var node = 0; node < all.Length; node++)
        {
            // The last node that a search reaches is at the rim.
            foreach (var found in places[node] < 0 ? Search(all, Search(all, Search(all, node)[^1])[^1]) : [])
            {
                places[found] = next++;
            }
        }

        return places;
    }

    private static List<int> Search(List<int>[] neighbours, int start)
    {
        var (order, seen) = ((List<int>)[start], (HashSet<int>)[start]);
        for (var i = 0; i < order.Count; i++)
        {
            order.AddRange(neighbours[order[i]].Where(seen.Add).OrderBy(node => neighbours[node].Count));
        }

        return order;
    }
}
