namespace VslamEval.Processes;

/// <summary>The end of a program's output, which is where it says what went wrong.</summary>
internal sealed class RecentLines(int capacity)
{
    private readonly Queue<string> _lines = [];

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

    public void Add(string line)
    {
        lock (_lines)
        {
            if (line.Trim().Length > 0)
            {
                _lines.Enqueue(line);
            }

            if (_lines.Count > capacity)
            {
                _lines.Dequeue();
            }
        }
    }
}
