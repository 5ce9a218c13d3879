using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.FeaturePlanning;

/// <summary>A side of a <see cref="VisibilityPolygon"/>, which is either an obstacle's surface or a gap.</summary>
internal readonly record struct PolygonSide(Segment Line, bool IsSurface);

/// <summary>
/// The free space that a goal's panorama showed, as a polygon about the goal in the frame of its first look.
/// </summary>
/// <remarks>
/// The panorama is cut into runs of beams that all hit one connected obstacle, or that all hit nothing. A run of hits
/// is simplified into flat surfaces, which is the segmentation of section III-A of Mu et al. Every other side is a gap:
/// the edge of a shadow, or the end of the sensor's range.
/// </remarks>
internal sealed class VisibilityPolygon
{
    // A run of beams that hit nothing becomes one chord, and ends once it spans more radians than this.
    private const double MaxChordAngle = 0.15;

    // A surface is flat if its points are within this many metres of a line, plus so many times the scan's noise.
    private const double FlatnessTolerance = 0.02;
    private const double FlatnessNoiseFactor = 5;

    private readonly Corner[] _corners;

    public VisibilityPolygon(Beam[] panorama, RobotModel robot)
    {
        var scan = new ClippedScan(panorama, robot);
        var tolerance = FlatnessTolerance + FlatnessNoiseFactor * robot.ScanNoise;

        var corners = new List<Corner>();
        var first = 0;
        for (var last = 0; last < panorama.Length; last++)
        {
            if (EndsRun(scan, first, last))
            {
                var ofRun = scan.IsHit(last)
                    ? CornersOfObstacle(scan, first, last, tolerance)
                    : CornersOfChord(scan, first, last);
                corners.AddRange(ofRun);
                first = last + 1;
            }
        }

        _corners = [.. corners];
    }

    public int CornerCount => _corners.Length;

    /// <summary>The sides in anticlockwise order, so that the unknown space lies on the right of each.</summary>
    public IEnumerable<PolygonSide> Sides()
    {
        for (var i = 0; i < _corners.Length; i++)
        {
            var from = _corners[i];
            var to = _corners[(i + 1) % _corners.Length];
            yield return new PolygonSide(new Segment(from.Position, to.Position), from.StartsSurface);
        }
    }

    /// <summary>
    /// Whether a point in the goal's frame is inside. All of the polygon is visible from the goal, so only the one side
    /// that spans the point's bearing matters, and bisection finds it.
    /// </summary>
    public bool Contains(Point2 point)
    {
        var bearing = point.Angle;
        if (bearing < _corners[0].Bearing)
        {
            bearing += Math.Tau;
        }

        var low = 0;
        var high = _corners.Length;
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            if (_corners[middle].Bearing <= bearing)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        var from = _corners[low].Position;
        var to = _corners[high % _corners.Length].Position;
        return (to - from).Cross(point - from) > 0;
    }

    private static bool EndsRun(ClippedScan scan, int first, int last)
    {
        if (last == scan.LastBeam || !scan.AreJoined(last, last + 1))
        {
            return true;
        }

        return !scan.IsHit(last) && scan.BearingOf(last) - scan.BearingOf(first) > MaxChordAngle;
    }

    private static List<Corner> CornersOfChord(ClippedScan scan, int first, int last) =>
        [scan.CornerAt(first, startsSurface: false), scan.CornerAt(last, startsSurface: false)];

    private static List<Corner> CornersOfObstacle(ClippedScan scan, int first, int last, double tolerance)
    {
        var kept = Polyline.Simplify(scan.Points[first..(last + 1)], tolerance);

        // Each kept point but the last starts a surface. A lone hit is a surface without a length.
        var surfaceCount = Math.Max(1, kept.Count - 1);
        var corners = kept.Take(surfaceCount)
            .Select(index => scan.CornerAt(first + index, startsSurface: true))
            .ToList();

        // A gap follows the run, unless the obstacle goes on across the seam of the panorama.
        var crossesSeam = last == scan.LastBeam && scan.AreJoined(last, 0);
        corners.Add(scan.CornerAt(last, startsSurface: crossesSeam));
        return corners;
    }

    /// <summary>A corner, and whether the side from it to the next corner is a surface.</summary>
    private readonly record struct Corner(Point2 Position, double Bearing, bool StartsSurface);

    /// <summary>A panorama whose beams end at the usable range at the latest.</summary>
    private sealed class ClippedScan
    {
        private readonly Beam[] _beams;
        private readonly double _usableRange;
        private readonly double _robotWidth;

        public ClippedScan(Beam[] beams, RobotModel robot)
        {
            _beams = beams;
            _usableRange = Panorama.UsableRangeFraction * robot.Range;
            _robotWidth = 2 * robot.Radius;
            Points = Array.ConvertAll(beams, beam => Point2.Polar(Math.Min(beam.Range, _usableRange), beam.Bearing));
        }

        /// <summary>Where each beam ends.</summary>
        public Point2[] Points { get; }

        public int LastBeam => _beams.Length - 1;

        public double BearingOf(int beam) => _beams[beam].Bearing;

        public bool IsHit(int beam) => _beams[beam].Range < _usableRange;

        /// <summary>Whether both beams hit nothing, or hit points between which the robot could not pass.</summary>
        public bool AreJoined(int beam, int next)
        {
            if (!IsHit(beam))
            {
                return !IsHit(next);
            }

            return IsHit(next) && (Points[beam] - Points[next]).Length < _robotWidth;
        }

        public Corner CornerAt(int beam, bool startsSurface) => new(Points[beam], BearingOf(beam), startsSurface);
    }
}
