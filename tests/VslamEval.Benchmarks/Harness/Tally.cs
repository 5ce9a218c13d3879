namespace VslamEval.Benchmarks.Harness;

/// <summary>The count of targets over all benchmarks of a run.</summary>
internal sealed class Tally
{
    public int Met { get; set; }

    public int Missed { get; set; }

    /// <summary>The targets that could not be measured, because their data is absent.</summary>
    public int Skipped { get; set; }

    public bool IsSuccess => Missed == 0 && Skipped == 0;

    /// <summary>
    /// The last line of a run. A run that has skipped a target must not read as if it had met them all.
    /// </summary>
    public string Verdict
    {
        get
        {
            if (Skipped == 0)
            {
                return $"{Missed} targets missed";
            }

            return $"incomplete: {Skipped} targets skipped for lack of data; {Met} of the other {Met + Missed} met";
        }
    }
}
