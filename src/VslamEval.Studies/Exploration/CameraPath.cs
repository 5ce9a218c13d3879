namespace VslamEval.Studies;

/// <summary>A robot's true path as a level camera's: straight runs, and turns on the spot that start and stop gently and are slow enough to track.</summary>
internal static class CameraPath
{
    public const double Height = 1;

    private const double TurnRate = 30 * Math.PI / 180;

    // The path's wobble, and headings that differ by less, are not worth a stop.
    private const double Tolerance = 0.06;
    private const double RampSeconds = 0.6;
    private const int RampSteps = 3;

    public static List<Keyframe> Of(IReadOnlyList<Pose2> path)
    {
        var (keyframes, now, seconds) = (new List<Keyframe> { new(default, PoseOf(path[0])) }, path[0], 0.0);
        void MoveTo(Pose2 next)
        {
            var (from, cruise) = (
                now,
                Math.Max(
                    (next.Position - now.Position).Length / Robot.Speed,
                    Math.Abs(next.Heading - now.Heading) / TurnRate
                )
            );
            foreach (var (time, share) in cruise > 1e-3 ? Profile(cruise) : [])
            {
                now = new(
                    from.Position + share * (next.Position - from.Position),
                    double.Lerp(from.Heading, next.Heading, share)
                );
                keyframes.Add(new(new((long)Math.Round(1e6 * (seconds += time)) * 1000), PoseOf(now)));
            }
        }

        // A stretch is either all turning or all driving. Turns keep their whole angle, so that the camera looks round where the robot did.
        for (var (first, last) = (0, 1); last < path.Count; last++)
        {
            bool Drives(int i) => path[i].Position != path[i - 1].Position;
            if (
                last + 1 < path.Count
                && Drives(last + 1) == Drives(last)
                && (
                    Drives(last)
                    || (path[last + 1].Heading - path[last].Heading) * (path[last].Heading - path[last - 1].Heading) > 0
                )
            )
            {
                continue;
            }

            var places = Enumerable.Range(first, last - first + 1).Select(i => path[i].Position).ToList();
            foreach (
                var place in Drives(last) ? Segment.Simplify(places, Tolerance).Skip(1).Select(i => places[i]) : []
            )
            {
                var heading = now.Heading + Point2.Wrap((place - now.Position).Angle - now.Heading);
                MoveTo(new(place, Math.Abs(heading - now.Heading) < 1 ? heading : now.Heading));
            }

            MoveTo(Drives(last) ? now : now with { Heading = path[last].Heading });
            first = last;
        }

        return keyframes;
    }

    private static Pose PoseOf(Pose2 pose) =>
        new(
            Rotation.FromMatrix(Matrix3d.FromColumns(-pose.Forward.Left.At(0), -Vector3d.UnitZ, pose.Forward.At(0))),
            pose.Position.At(Height)
        );

    /// <summary>The seconds of each span, and the share of the move done after it: speed rises in steps, holds, and falls. No span turns by more than a quarter.</summary>
    private static List<(double Seconds, double Share)> Profile(double cruise)
    {
        var (ramp, done) = (Math.Min(RampSeconds, Math.Sqrt(RampSeconds * cruise)), 0.0);
        var (top, held) = (ramp / RampSeconds, cruise * RampSeconds / ramp - ramp);
        var rising = Enumerable
            .Range(0, RampSteps)
            .Select(i => (Seconds: ramp / RampSteps, Speed: top * (i + 0.5) / RampSteps))
            .ToList();
        var parts = held > 1e-3 ? (int)Math.Ceiling(held / 3) : 0;
        List<(double Seconds, double Speed)> spans =
        [
            .. rising,
            .. Enumerable.Repeat((held / Math.Max(1, parts), top), parts),
            .. rising.AsEnumerable().Reverse(),
        ];
        var whole = spans.Sum(span => span.Seconds * span.Speed);
        return spans.ConvertAll(span => (span.Seconds, (done += span.Seconds * span.Speed) / whole));
    }
}
