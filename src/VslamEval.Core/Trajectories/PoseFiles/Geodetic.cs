using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Turns latitude, longitude and height into metres east, north and up from the first position.</summary>
/// <remarks>
/// On the WGS 84 ellipsoid, with semi-major axis a and eccentricity e, the normal at latitude φ meets the Earth's axis
/// after N = a / sqrt(1 - e² sin² φ). A point at longitude λ and height h then lies at
/// ((N + h) cos φ cos λ, (N + h) cos φ sin λ, (N (1 - e²) + h) sin φ). The local frame is a rigid motion away from
/// that, so no distance is distorted. Orientations stay as they are, and so count as given in the local frame.
/// </remarks>
internal static class Geodetic
{
    private const double SemiMajorAxis = 6_378_137;
    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);

    /// <summary>Converts a table whose columns say latitude and longitude, or whose positions look like them.</summary>
    public static void ConvertIfNeeded(PoseFile file, ColumnLayout layout, OptionNames options)
    {
        if (layout.IsGeodetic)
        {
            Convert(file, position => position);
            return;
        }

        var statesLengths = layout.IsStated || layout.Columns[layout.IndexOf(ColumnRole.X)].Unit is not null;
        var positions = file.Rows.Select(row => row.Pose?.Translation).OfType<Vector3d>().Where(HasFix);
        if (statesLengths || !DegreesCheck.LookLikeDegrees(positions))
        {
            return;
        }

        var isLongitudeFirst = positions.Any(position => Math.Abs(position.X) > 90);
        Convert(file, position =>
            InRadians(isLongitudeFirst ? position with { X = position.Y, Y = position.X } : position)
        );

        var order = isLongitudeFirst ? "longitude and latitude" : "latitude and longitude";
        var otherOrder = isLongitudeFirst
            ? ""
            : $" If longitude is first, give {options.Spell("columns", Swapped(layout))}.";
        file.Warn(
            "latitude-longitude",
            file.Rows[0].Line,
            $"x and y seem to be {order} in degrees, and are turned into metres east and north.{otherOrder} "
                + $"If they are metres, give {options.Spell("columns", layout.ToString())}."
        );
    }

    /// <summary>Gives two converted files one local frame, so that they can be compared without an alignment.</summary>
    public static void ShareFrame(PoseFile truth, PoseFile estimate)
    {
        if (truth.EarthFromWorld is { } earthFromTruth && estimate.EarthFromWorld is { } earthFromEstimate)
        {
            estimate.MoveWorld(earthFromTruth.Inverse() * earthFromEstimate);
            estimate.EarthFromWorld = earthFromTruth;
        }
    }

    /// <summary>A receiver without a fix writes zeros.</summary>
    private static bool HasFix(Vector3d position) => position.X != 0 || position.Y != 0;

    private static Vector3d InRadians(Vector3d inDegrees) =>
        inDegrees with
        {
            X = double.DegreesToRadians(inDegrees.X),
            Y = double.DegreesToRadians(inDegrees.Y),
        };

    private static string Swapped(ColumnLayout layout)
    {
        ColumnRole[] roles = [ColumnRole.Lon, ColumnRole.Lat, ColumnRole.Alt];
        foreach (var (column, role) in layout.PositionColumns().Zip(roles).Where(pair => pair.First >= 0))
        {
            layout = layout.With(column, new Column(role));
        }

        return layout.ToString();
    }

    /// <param name="file">The file to change.</param>
    /// <param name="toGeodetic">Gives latitude and longitude in radians, and the height, of a position as read.</param>
    private static void Convert(PoseFile file, Func<Vector3d, Vector3d> toGeodetic)
    {
        var lostLines = new List<int>();
        for (var i = 0; i < file.Rows.Count; i++)
        {
            var row = file.Rows[i];
            if (row.Pose is not { } pose)
            {
                continue;
            }

            if (!HasFix(pose.Translation))
            {
                lostLines.Add(row.Line);
                file.Rows[i] = row with { Pose = null };
                continue;
            }

            var geodetic = toGeodetic(pose.Translation);
            RequireInRange(geodetic, new Place(file.Path, row.Line));
            var earthFromWorld = file.EarthFromWorld ??= LocalFrameAt(geodetic);
            var position = earthFromWorld.Rotation.Inverse() * (OnEarth(geodetic) - earthFromWorld.Translation);
            file.Rows[i] = row with { Pose = pose with { Translation = position } };
        }

        if (lostLines.Count > 0)
        {
            var message =
                $"latitude and longitude are 0, as without a fix. {lostLines.Count} such poses count as lost.";
            file.Warn(PoseFile.InvalidPosesCode, lostLines[0], message);
        }
    }

    private static void RequireInRange(Vector3d geodetic, Place place)
    {
        if (Math.Abs(geodetic.X) > Math.PI / 2 || Math.Abs(geodetic.Y) > 2 * Math.PI)
        {
            throw place.Error(
                "the latitude passes 90° or the longitude 360°. Check their order, and write both as decimal degrees."
            );
        }
    }

    private static Vector3d OnEarth(Vector3d geodetic)
    {
        var (sinLatitude, cosLatitude) = Math.SinCos(geodetic.X);
        var (sinLongitude, cosLongitude) = Math.SinCos(geodetic.Y);
        var height = geodetic.Z;
        var normalLength = SemiMajorAxis / Math.Sqrt(1 - EccentricitySquared * sinLatitude * sinLatitude);
        var fromAxis = (normalLength + height) * cosLatitude;
        var fromEquator = (normalLength * (1 - EccentricitySquared) + height) * sinLatitude;
        return new Vector3d(fromAxis * cosLongitude, fromAxis * sinLongitude, fromEquator);
    }

    private static Pose LocalFrameAt(Vector3d geodetic)
    {
        var (sinLatitude, cosLatitude) = Math.SinCos(geodetic.X);
        var (sinLongitude, cosLongitude) = Math.SinCos(geodetic.Y);
        var east = new Vector3d(-sinLongitude, cosLongitude, 0);
        var up = new Vector3d(cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude);
        var north = up.Cross(east);
        return new Pose(Rotation.FromMatrix(Matrix3d.FromColumns(east, north, up)), OnEarth(geodetic));
    }
}
