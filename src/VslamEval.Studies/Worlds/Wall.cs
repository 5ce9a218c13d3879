using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Worlds;

/// <summary>
/// A straight wall about its centre line. It reaches half its thickness beyond each end of that line, so that walls
/// close at their corners.
/// </summary>
internal readonly record struct Wall(Segment Line, double Thickness)
{
    /// <summary>Its four faces in anticlockwise order, so that each has the open space on its right.</summary>
    public Segment[] Faces
    {
        get
        {
            var forward = Thickness / 2 * Line.Along.Normalized();
            var left = forward.Left;

            var backRight = Line.From - forward - left;
            var frontRight = Line.To + forward - left;
            var frontLeft = Line.To + forward + left;
            var backLeft = Line.From - forward + left;
            return
            [
                new Segment(backRight, frontRight),
                new Segment(frontRight, frontLeft),
                new Segment(frontLeft, backLeft),
                new Segment(backLeft, backRight),
            ];
        }
    }

    public bool Contains(Point2 point)
    {
        var direction = Line.Along.Normalized();
        var fromCentre = point - Line.At(0.5);
        return Math.Abs(direction.Cross(fromCentre)) < Thickness / 2
            && Math.Abs(direction.Dot(fromCentre)) < (Line.Length + Thickness) / 2;
    }
}
