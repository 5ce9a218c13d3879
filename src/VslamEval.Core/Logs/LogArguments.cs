using System.Runtime.CompilerServices;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;

namespace VslamEval.Logs;

/// <summary>
/// Checks the names and numbers that a system passes to <see cref="LogWriter"/>. A wrong one throws
/// <see cref="ArgumentException"/> at the call that made it, rather than when the log is evaluated.
/// </summary>
internal static class LogArguments
{
    /// <summary>
    /// Refuses a vector of feature <paramref name="id"/>, which the message calls <paramref name="what"/>.
    /// </summary>
    public static void RequireFinite(Vector3d coordinates, string what, long id)
    {
        if (!GeometryXml.Coordinate.Contains(coordinates.Length))
        {
            throw new ArgumentException(
                $"The {what} of feature {id} is not finite, or beyond 1e100. Leave it out where it is unknown."
            );
        }
    }

    /// <summary>Refuses a name that is blank, or too long to be read back.</summary>
    public static void RequireName(string name, [CallerArgumentExpression(nameof(name))] string? parameter = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name, parameter);
        if (!XmlOutput.Fits(name))
        {
            throw new ArgumentException(
                $"The name takes more than the limit of {Limits.Format(Limits.ValueLength)} characters. Shorten it.",
                parameter
            );
        }
    }

    public static void RequireValidPose(Pose pose)
    {
        var hasFiniteTranslation = GeometryXml.Coordinate.Contains(pose.Translation.Length);
        var hasRotation = pose.Rotation != default;
        if (!hasFiniteTranslation || !hasRotation)
        {
            throw new ArgumentException(
                "The pose is not finite, or its rotation was never set. Log no pose where the system is lost."
            );
        }
    }

    public static Landmark ToLandmark(long id, Vector3d position, ReadOnlySpan<double> covariance)
    {
        RequireFinite(position, "position", id);
        return new Landmark(id, position, ToCovariance(covariance, CovarianceMatrix.PositionSize));
    }

    /// <summary>A copy of the covariance as a whole matrix by rows, or null if the system gave none.</summary>
    public static double[]? ToCovariance(ReadOnlySpan<double> numbers, int size)
    {
        if (numbers.IsEmpty)
        {
            return null;
        }

        if (CovarianceMatrix.Complaint(numbers, size) is { } complaint)
        {
            throw new ArgumentException($"The covariance {complaint}");
        }

        return CovarianceMatrix.Expand(numbers, size);
    }
}
