using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Conventions;

/// <summary>
/// A usual difference between the conventions of a file of poses and ours. Where the user has asked to undo one, the
/// mistake to try is that request.
/// </summary>
/// <param name="Code">The code of the warning that names it.</param>
/// <param name="Description">What the file has, to follow the words "seems to have".</param>
/// <param name="Undo">Changes a correction so that it also undoes this mistake.</param>
internal sealed record ConventionMistake(string Code, string Description, Func<PoseCorrection, PoseCorrection> Undo)
{
    public const string InvertedCode = "inverted-poses";
    public const string MirroredCode = "mirrored";
    public const string RelativeCode = "relative-poses";

    private const int Axes = 3;

    /// <summary>
    /// Every combination of the order of the quaternions, conjugation and inversion. The first has no mistake.
    /// </summary>
    public static List<ConventionMistake[]> OfOrderAndDirection(PoseOrigin origin)
    {
        List<ConventionMistake[]> combinations =
        [
            [],
        ];
        if (origin.IsCertain || !origin.HasOrientations)
        {
            return combinations;
        }

        var given = origin.Given;
        var conjugated = new ConventionMistake(
            "conjugated-rotations",
            Unless(given.Conjugate, "conjugated rotations (JPL)"),
            correction => correction with { Conjugate = !given.Conjugate }
        );
        var inverted = new ConventionMistake(
            InvertedCode,
            Unless(given.Invert, "camera-from-world poses"),
            correction => correction with { Invert = !given.Invert }
        );
        combinations.AddRange(Combine(combinations, OfOrder(origin)));
        combinations.AddRange(Combine(combinations, [conjugated]));
        combinations.AddRange(Combine(combinations, [inverted]));
        return combinations;
    }

    public static ConventionMistake OfChaining(PoseOrigin origin)
    {
        var isGiven = origin.Given.Relative;
        return new ConventionMistake(RelativeCode, Unless(isGiven, "frame-to-frame poses"), correction =>
            correction with
            {
                Relative = !isGiven,
            }
        );
    }

    /// <summary>Each axis mirrored in the whole pose, and then each in the positions alone.</summary>
    /// <param name="given">What the user has asked for.</param>
    /// <param name="hasOrientations">Without orientations, all mirrors fit alike, and one stands for them.</param>
    public static List<ConventionMistake> OfHandedness(PoseCorrection given, bool hasOrientations)
    {
        var mistakes = new List<ConventionMistake>();
        for (var axis = 0; axis < Axes; axis++)
        {
            int? mirror = given.Mirror == axis ? null : axis;
            var description = mirror is null ? "no mirrored axis" : "a mirrored axis";
            mistakes.Add(new ConventionMistake(MirroredCode, description, other => other with { Mirror = mirror }));
        }

        for (var axis = 0; axis < Axes; axis++)
        {
            int? mirror = given.MirrorPosition == axis ? null : axis;
            var description = $"{(mirror is null ? "no" : "a")} mirrored axis in its positions";
            mistakes.Add(
                new ConventionMistake(MirroredCode, description, other => other with { MirrorPosition = mirror })
            );
        }

        var givenMirror = given.Mirror ?? (Axes + given.MirrorPosition);
        return hasOrientations ? mistakes : [mistakes[givenMirror ?? 0]];
    }

    /// <summary>Each of the combinations with each of the further mistakes.</summary>
    public static List<ConventionMistake[]> Combine(
        List<ConventionMistake[]> combinations,
        List<ConventionMistake> further
    )
    {
        var combined = new List<ConventionMistake[]>();
        foreach (var combination in combinations)
        {
            foreach (var mistake in further)
            {
                combined.Add([.. combination, mistake]);
            }
        }

        return combined;
    }

    public static PoseCorrection UndoAll(PoseCorrection given, ConventionMistake[] mistakes)
    {
        var correction = given;
        foreach (var mistake in mistakes)
        {
            correction = mistake.Undo(correction);
        }

        return correction;
    }

    private static List<ConventionMistake> OfOrder(PoseOrigin origin)
    {
        if (!origin.HasQuaternions)
        {
            return [];
        }

        if (origin.Given.WFirst is { } givenOrder)
        {
            return [WithOrder(!givenOrder, asked: null)];
        }

        return origin.IsWFirst is { } readOrder
            ? [WithOrder(!readOrder, asked: !readOrder)]
            : [WithOrder(isWFirst: true, asked: true), WithOrder(isWFirst: false, asked: false)];
    }

    private static ConventionMistake WithOrder(bool isWFirst, bool? asked) =>
        new("quaternion-order", isWFirst ? "quaternions with w first" : "quaternions with w last", correction =>
            correction with
            {
                WFirst = asked,
            }
        );

    private static string Unless(bool isGiven, string description) => isGiven ? $"no {description}" : description;
}
