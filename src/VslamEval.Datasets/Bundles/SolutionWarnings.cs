using VslamEval.Files;

namespace VslamEval.Datasets.Bundles;

/// <summary>What the user of an adjusted <see cref="BalFile"/> should know about it.</summary>
internal static class SolutionWarnings
{
    /// <param name="solution">The problem after adjusting.</param>
    /// <param name="behindCamera">The observations whose point lies behind their camera.</param>
    /// <param name="seenOnce">The points with one observation.</param>
    public static List<Warning> Of(BalFile solution, int behindCamera, int seenOnce)
    {
        var warnings = new List<Warning>();
        if (behindCamera > 0)
        {
            warnings.Add(BehindCamera(behindCamera, solution.Observations.Length));
        }

        if (seenOnce > 0)
        {
            var message = $"{seenOnce} points are seen once, so their depth stays about as it was given.";
            warnings.Add(new Warning("seen-once", message));
        }

        var negativeCount = solution.Cameras.Count(camera => BalFile.FocalLength(camera) < 0);
        if (negativeCount > 0)
        {
            var message =
                $"{negativeCount} of {solution.Cameras.Length} cameras end with a negative focal length, which turns "
                + "an image by half a turn. Check the cameras' axes and the signs of the observations.";
            warnings.Add(new Warning("negative-focal-length", message));
        }

        var unregisteredCount = solution.Cameras.Count(camera => BalFile.FocalLength(camera) == 0);
        if (unregisteredCount > 0)
        {
            var message =
                $"{unregisteredCount} of {solution.Cameras.Length} cameras have no focal length, as those that "
                + "Bundler did not register. They keep their places in the result, and are not in its point cloud.";
            warnings.Add(new Warning("unregistered-cameras", message));
        }

        return warnings;
    }

    private static Warning BehindCamera(int count, int total)
    {
        var howMany = count == total ? $"All {total}" : $"{count} of {total}";
        var message =
            $"{howMany} observations are of points behind their camera. BAL's cost counts them like any other.";
        var isMost = 2L * count > total;
        var cause = isMost ? " BAL's camera looks down -z, and these seem to look down +z." : "";
        return new Warning("behind-camera", message + cause);
    }
}
