using VslamEval.Files;

namespace VslamEval.Datasets.Bundles;

/// <summary>
/// Finds out whether a problem was written in another <see cref="BalConvention"/>. Each is tried on the cameras and
/// points as they are given, and is advised only if it takes away most of their reprojection error.
/// </summary>
internal sealed class BalConventionCheck
{
    /// <summary>So few observations may fit another convention, or lie in one quadrant, by chance.</summary>
    private const int MinObservations = 12;

    private const int MaxSampleSize = 2_000;

    /// <summary>A convention explains an error if it leaves at most this share of it.</summary>
    private const double ExplainedShare = 0.25;

    /// <summary>An error below this many pixels needs no explanation.</summary>
    private const double NegligiblePixels = 1;

    /// <summary>
    /// Counted from a corner, this share of the observations may be negative, as undistorted ones are.
    /// </summary>
    private const double MaxNegativeShare = 0.02;

    private static readonly bool[] NoAndYes = [false, true];

    private readonly BalFile _file;
    private readonly BalObservation[] _sample;
    private readonly int _negativeCount;

    private BalConventionCheck(BalFile file)
    {
        _file = file;
        var step = Math.Max(1, (double)file.Observations.Length / MaxSampleSize);
        var sampleSize = Math.Min(file.Observations.Length, MaxSampleSize);
        _sample = [.. Enumerable.Range(0, sampleSize).Select(index => file.Observations[(int)(index * step)])];
        _negativeCount = file.Observations.Count(observation => observation.U < 0 || observation.V < 0);
    }

    /// <summary>Returns a warning, or null if the file fits the convention that the user has stated.</summary>
    /// <param name="file">The problem as it was read.</param>
    /// <param name="stated">The convention in which it will be solved.</param>
    public static Warning? Run(BalFile file, BalConvention stated) =>
        file.Observations.Length < MinObservations ? null : new BalConventionCheck(file).Check(stated);

    private Warning? Check(BalConvention stated)
    {
        var advice = FindAdvice(stated);
        if (_negativeCount == 0 && stated.PrincipalPoint == default)
        {
            const string Cause =
                "No observation is negative, though BAL's origin is the image's centre, with y up. "
                + "They seem to count from a corner, and the result is then wrong.";
            return new Warning("corner-origin", advice is null ? Cause : $"{Cause} {advice}");
        }

        if (advice is null)
        {
            return null;
        }

        const string Conventions =
            "The file seems to have other conventions than those it was read in. BAL's pose is camera-from-world, "
            + "its camera looks down -z, and its observations count from the image's centre with y up.";
        return new Warning("other-convention", $"{Conventions} {advice}");
    }

    private string? FindAdvice(BalConvention stated)
    {
        var given = Try(stated);
        var trials = Candidates().Select(Try).Where(trial => trial.IsMostlyInFront);
        var best = trials.MinBy(trial => trial.MedianError);
        var isExplained =
            given.MedianError > NegligiblePixels && best?.MedianError <= ExplainedShare * given.MedianError;
        if (best is null || !isExplained)
        {
            return null;
        }

        var options = best.Convention == BalConvention.Standard ? "no option" : best.Convention.Options;
        var advice =
            $"With {options}, the median reprojection error at the start is {best.MedianError:0.##} px "
            + $"instead of {given.MedianError:0.##} px.";
        var isEstimated = best.Convention.PrincipalPoint != default;
        return isEstimated ? $"{advice} That principal point is estimated, so give the calibrated one." : advice;
    }

    private IEnumerable<BalConvention> Candidates()
    {
        var centred =
            from invert in NoAndYes
            from zForward in NoAndYes
            from yDown in NoAndYes
            select new BalConvention(invert, zForward, yDown, PrincipalPoint: default);
        var mayCountFromCorner = _negativeCount <= MaxNegativeShare * _file.Observations.Length;
        return mayCountFromCorner ? centred.Select(WithPrincipalPointIfNeeded) : centred;
    }

    /// <summary>The principal point is what the observations lie beside their projections by.</summary>
    private BalConvention WithPrincipalPointIfNeeded(BalConvention centred)
    {
        var residuals = Array.ConvertAll(_sample, observation => Residual(observation, centred));
        var u = Math.Round(Median(residuals.Select(residual => residual.U)), digits: 1);
        var v = Math.Round(Median(residuals.Select(residual => residual.V)), digits: 1);
        var shifted = centred with { PrincipalPoint = new Pixel(u, v) };
        var isNeeded = u > 0 && v > 0 && Try(shifted).MedianError <= ExplainedShare * Try(centred).MedianError;
        return isNeeded ? shifted : centred;
    }

    private Trial Try(BalConvention convention)
    {
        var residuals = _sample.Select(observation => Residual(observation, convention));
        var medianError = Median(residuals.Select(residual => double.Hypot(residual.U, residual.V)));
        var inFrontCount = _sample.Count(observation => PointInCamera(observation, convention).Z < 0);
        return new Trial(convention, medianError, IsMostlyInFront: 2 * inFrontCount > _sample.Length);
    }

    /// <summary>The observation less its projection, in the coordinates of the file's observations.</summary>
    private Pixel Residual(BalObservation observation, BalConvention convention)
    {
        var point = PointInCamera(observation, convention);
        var x = -point.X / point.Z;
        var y = -point.Y / point.Z;

        var intrinsics = _file.Cameras[observation.Camera].AsSpan(BalFile.FocalIndex);
        var squaredRadius = x * x + y * y;
        var gain = intrinsics[0] * (1 + squaredRadius * (intrinsics[1] + intrinsics[2] * squaredRadius));

        var u = convention.PrincipalPoint.U + gain * x;
        var v = convention.PrincipalPoint.V + gain * (convention.YDown ? -y : y);
        return new Pixel(observation.U - u, observation.V - v);
    }

    private Vector3d PointInCamera(BalObservation observation, BalConvention convention) =>
        convention.CameraFromWorld(_file.Cameras[observation.Camera]) * _file.Points[observation.Point];

    /// <summary>A point in a camera's plane has no projection, and counts as infinitely far off.</summary>
    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.Select(value => double.IsNaN(value) ? double.PositiveInfinity : value).Order().ToList();
        return sorted[sorted.Count / 2];
    }

    private sealed record Trial(BalConvention Convention, double MedianError, bool IsMostlyInFront);
}
