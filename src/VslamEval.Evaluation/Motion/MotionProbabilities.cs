using VslamEval.Steps;

namespace VslamEval.Evaluation.Motion;

/// <summary>How probable a system holds each kind of motion in one frame.</summary>
internal readonly record struct MotionProbabilities(double Stationary, double Rotation, double General)
{
    /// <summary>The names of the values under which a system logs them, in the order of the kinds.</summary>
    public static readonly string[] ValueNames = Array.ConvertAll(ResultFiles.MotionKinds, kind =>
        $"probability.{kind}"
    );

    /// <summary>The most that they may sum to, which leaves room for rounding.</summary>
    private const double MaxSum = 1.01;

    public static MotionProbabilities Unknown => new(double.NaN, double.NaN, double.NaN);

    /// <summary>Whether these can be probabilities at all. They may sum to less than 1.</summary>
    public bool AreValid =>
        Stationary >= 0 && Rotation >= 0 && General >= 0 && Stationary + Rotation + General <= MaxSum;

    /// <summary>Null for a tie, and where the probabilities are unknown.</summary>
    public MotionKind? MostProbable
    {
        get
        {
            if (Stationary > Rotation && Stationary > General)
            {
                return MotionKind.Stationary;
            }

            if (Rotation > Stationary && Rotation > General)
            {
                return MotionKind.Rotation;
            }

            if (General > Stationary && General > Rotation)
            {
                return MotionKind.General;
            }

            return null;
        }
    }

    /// <summary>Null if the frame logs none of them. If it logs only some, the others are 0.</summary>
    public static MotionProbabilities? LoggedIn(LogFrame frame)
    {
        if (!ValueNames.Any(frame.Values.ContainsKey))
        {
            return null;
        }

        double Logged(MotionKind kind) => frame.Values.GetValueOrDefault(ValueNames[(int)kind]);
        return new MotionProbabilities(
            Logged(MotionKind.Stationary),
            Logged(MotionKind.Rotation),
            Logged(MotionKind.General)
        );
    }
}
