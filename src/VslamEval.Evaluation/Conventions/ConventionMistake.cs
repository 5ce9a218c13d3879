using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Conventions;

/// <summary>A usual difference between the conventions of a file of poses and ours.</summary>
/// <param name="Code">The code of the warning that names it.</param>
/// <param name="Description">What the file has, to follow the words "seems to have".</param>
/// <param name="Correction">What undoes it.</param>
internal sealed record ConventionMistake(string Code, string Description, PoseCorrection Correction)
{
    private const int Axes = 3;

    /// <summary>The mistakes that any file can have.</summary>
    /// <param name="readWFirst">The order in which its quaternions were read, where that is known.</param>
    public static IEnumerable<ConventionMistake> OfOrderAndDirection(bool? readWFirst)
    {
        if (readWFirst != true)
        {
            var wFirst = new PoseCorrection { WFirst = true };
            yield return new ConventionMistake("quaternion-order", "quaternions with w first", wFirst);
        }

        if (readWFirst != false)
        {
            var wLast = new PoseCorrection { WFirst = false };
            yield return new ConventionMistake("quaternion-order", "quaternions with w last", wLast);
        }

        var invert = new PoseCorrection { Invert = true };
        yield return new ConventionMistake("inverted-poses", "camera-from-world poses", invert);
    }

    /// <summary>Each axis mirrored in the whole pose, and then each in the positions alone.</summary>
    public static IEnumerable<ConventionMistake> OfHandedness()
    {
        for (var axis = 0; axis < Axes; axis++)
        {
            var mirror = new PoseCorrection { Mirror = axis };
            yield return new ConventionMistake("mirrored", "a mirrored axis", mirror);
        }

        for (var axis = 0; axis < Axes; axis++)
        {
            var mirrorPosition = new PoseCorrection { MirrorPosition = axis };
            yield return new ConventionMistake("mirrored", "a mirrored axis in its positions", mirrorPosition);
        }
    }
}
