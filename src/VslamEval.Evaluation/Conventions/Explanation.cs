namespace VslamEval.Evaluation.Conventions;

/// <summary>A set of mistakes that could be behind an error.</summary>
/// <param name="OfTruth">The mistakes in the truth.</param>
/// <param name="OfEstimate">The mistakes in the estimate.</param>
/// <param name="Reading">The reading that undoes them.</param>
/// <param name="Cost">The <see cref="ConventionFit.Cost"/> that is left, also after the extrinsic.</param>
internal sealed record Explanation(
    ConventionMistake[] OfTruth,
    ConventionMistake[] OfEstimate,
    Reading Reading,
    double Cost
)
{
    /// <summary>An extrinsic has six free numbers, so it counts for more than one mistake.</summary>
    private const double ComplexityOfExtrinsic = 1.5;

    /// <summary>The fitted extrinsic, if the two also follow different frames.</summary>
    public Mount? Mount { get; init; }

    /// <summary>Whether it is the lever arm that calls for the extrinsic, and not its rotation.</summary>
    public bool IsLeverArmAlone { get; init; }

    public ConventionMistake[] Mistakes => [.. OfEstimate, .. OfTruth];

    public double Complexity => OfTruth.Length + OfEstimate.Length + (Mount is null ? 0 : ComplexityOfExtrinsic);

    /// <summary>The reading with the extrinsic, which is then taken for the estimate's.</summary>
    public Reading WholeReading => Mount?.AddToEstimate(Reading) ?? Reading;

    public static Explanation Try(PoseSample sample, ConventionMistake[] ofTruth, ConventionMistake[] ofEstimate)
    {
        var reading = new Reading(
            ConventionMistake.UndoAll(sample.Given.Truth, ofTruth),
            ConventionMistake.UndoAll(sample.Given.Estimate, ofEstimate)
        );
        var cost = ConventionFit.Cost(sample.Read(reading), sample.Origins.HaveOrientations);
        return new Explanation(ofTruth, ofEstimate, reading, cost);
    }
}
