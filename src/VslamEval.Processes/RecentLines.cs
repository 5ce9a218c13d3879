namespace VslamEval.Processes;

/// <summary>
/// Keeps the end of a program's output, which is where it says what went wrong. Several threads may use it at once.
/// </summary>
/// <param name="capacity">The number of lines to keep.</param>
internal sealed class RecentLines(int capacity)
{
    private readonly Queue<string> _lines = [];

    /// <summary>A copy of the lines that are kept, with the oldest first.</summary>
    public IReadOnlyList<string> Lines
    {
        get
        {
            lock (_lines)
            {
                return [.. _lines];
            }
        }
    }

    /// <summary>Adds a line, unless it is blank.</summary>
    public void Add(string line)
    {
        if (string.IsNullOrWhiteSpace(line))
        {
            return;
        }

        lock (_lines)
        {
            _lines.Enqueue(line);
            if (_lines.Count > capacity)
            {
                _lines.Dequeue();
            }
        }
    }
}
