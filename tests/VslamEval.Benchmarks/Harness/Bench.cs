using VslamEval.Files;

namespace VslamEval.Benchmarks.Harness;

/// <summary>What one benchmark works with: a scratch folder, and the means to report against its targets.</summary>
internal sealed class Bench(Tally tally) : IDisposable
{
    private readonly string _root = Directory.CreateTempSubdirectory("vslameval-bench-").FullName;

    /// <summary>The path of a file or folder in the scratch folder.</summary>
    public string this[string name] => Path.Combine(_root, name);

    /// <summary>Prints a measurement that has no target.</summary>
    public static void Note(string what, string measured) => Console.WriteLine($"          {what}: {measured}");

    /// <summary>Writes a text file into the scratch folder, and returns its path.</summary>
    public string Write(string name, string text)
    {
        AtomicFile.WriteText(this[name], text);
        return this[name];
    }

    public void AtLeast(string what, double measured, double target) =>
        Judge(what, measured, measured >= target, $"at least {target}");

    public void AtMost(string what, double measured, double target) =>
        Judge(what, measured, measured <= target, $"at most {target}");

    /// <summary>Reports a target whose data is absent.</summary>
    public void Skip(string what, string remedy)
    {
        tally.Skipped++;
        Console.WriteLine($"  SKIPPED {what}: {remedy}");
    }

    public void Dispose() => Directory.Delete(_root, recursive: true);

    private void Judge(string what, double measured, bool isMet, string target)
    {
        if (isMet)
        {
            tally.Met++;
        }
        else
        {
            tally.Missed++;
        }

        var verdict = isMet ? "met   " : "MISSED";
        Console.WriteLine($"  {verdict}  {what}: {measured:G3} (target: {target})");
    }
}
