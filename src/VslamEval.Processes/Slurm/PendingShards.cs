namespace VslamEval.Processes.Slurm;

/// <summary>Keeps track of the items that each shard of a job array has still to do.</summary>
internal sealed class PendingShards<T>
{
    private readonly SortedDictionary<int, List<T>> _itemsByShard = [];
    private readonly Func<T, bool> _isDone;

    /// <summary>Starts with all items pending.</summary>
    /// <param name="items">The items, in the order in which each shard will work on its own.</param>
    /// <param name="shardOf">Gives the shard that an item belongs to.</param>
    /// <param name="isDone">Tells whether an item has been done.</param>
    public PendingShards(IEnumerable<T> items, Func<T, int> shardOf, Func<T, bool> isDone)
    {
        _isDone = isDone;
        foreach (var shard in items.GroupBy(shardOf))
        {
            _itemsByShard.Add(shard.Key, [.. shard]);
        }
    }

    /// <summary>The number of items that are not known to be done.</summary>
    public int ItemCount => _itemsByShard.Values.Sum(items => items.Count);

    /// <summary>Returns the shards that have items left, in rising order.</summary>
    public List<int> Shards() => [.. _itemsByShard.Where(shard => shard.Value.Count > 0).Select(shard => shard.Key)];

    /// <summary>Checks the items of each shard in order, and forgets those that are done.</summary>
    /// <param name="lookAhead">
    /// The number of unfinished items after which the rest of a shard is left unchecked.
    /// </param>
    public void RemoveFinishedItems(int lookAhead)
    {
        foreach (var items in _itemsByShard.Values)
        {
            var unfinished = new List<T>();
            var checkedCount = 0;
            while (checkedCount < items.Count && unfinished.Count < lookAhead)
            {
                var item = items[checkedCount];
                if (!_isDone(item))
                {
                    unfinished.Add(item);
                }

                checkedCount++;
            }

            items.RemoveRange(0, checkedCount);
            items.InsertRange(0, unfinished);
        }
    }
}
