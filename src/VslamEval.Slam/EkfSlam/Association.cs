using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.EkfSlam;

/// <summary>The data association of a frame: the matches of a search, and the joint test's verdict on each.</summary>
/// <param name="Matches">The matches, in the order of their candidates.</param>
/// <param name="Verdicts">One for each match.</param>
/// <param name="Area">The area that this search covered, in pixels.</param>
internal readonly record struct Association(List<CandidateMatch> Matches, Verdict[] Verdicts, double Area)
{
    /// <summary>How many searches of the same frame came before this one.</summary>
    public int Retries { get; private init; }

    /// <summary>The area that those searches covered, in pixels.</summary>
    public double EarlierArea { get; private init; }

    public int Count(Verdict wanted) => Verdicts.Count(verdict => verdict == wanted);

    /// <summary>This association in place of an earlier one, whose effort it goes on counting.</summary>
    public Association AsRetryOf(Association earlier) =>
        this with
        {
            Retries = earlier.Retries + 1,
            EarlierArea = earlier.EarlierArea + earlier.Area,
        };

    /// <summary>A verdict for every candidate. One that was not found counts as incompatible.</summary>
    public Verdict[] VerdictsByCandidate(int candidateCount)
    {
        var verdicts = new Verdict[candidateCount];
        Array.Fill(verdicts, Verdict.Incompatible);
        for (var match = 0; match < Matches.Count; match++)
        {
            verdicts[Matches[match].CandidateIndex] = Verdicts[match];
        }

        return verdicts;
    }
}
