using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;

namespace VslamEval.Tests.Studies;

/// <summary>The geometry on the floor, against searches by brute force.</summary>
public class PlaneTests
{
    [Fact]
    public void The_distance_between_segments_matches_a_search_along_both()
    {
        const double SampleSpacing = 0.01;
        var random = new Random(1);
        for (var trial = 0; trial < 60; trial++)
        {
            // In every tenth trial, the second segment is a single point.
            var first = RandomSegment(random, extent: 2);
            var second = RandomSegment(random, extent: trial % 10 == 0 ? 0 : 2);

            var pointsOfSecond = second.SampleEvery(SampleSpacing).ToList();
            double DistanceToSecond(Point2 point) => pointsOfSecond.Min(other => (point - other).Length);
            var searched = first.SampleEvery(SampleSpacing).Min(DistanceToSecond);

            // The search can only overstate the distance, and by no more than its spacing.
            Assert.InRange(searched - first.DistanceTo(second), -1e-12, 0.011);
        }
    }

    [Fact]
    public void The_index_gives_the_rays_and_clearances_of_a_search_through_all_segments()
    {
        const double ClearanceLimit = 1.2;
        var random = new Random(2);
        var walls = new List<Segment>();
        for (var i = 0; i < 60; i++)
        {
            walls.Add(Shortened(RandomSegment(random, extent: 15), fraction: 0.15));
        }

        var index = new SegmentIndex(walls, maxRayLength: 30);

        for (var trial = 0; trial < 1000; trial++)
        {
            var ray = RandomRay(random, trial);
            var hits = walls.Select(ray.Crossing).Where(fraction => fraction <= 1);
            var nearestHit = hits.DefaultIfEmpty(double.PositiveInfinity).Min();
            Assert.Equal(nearestHit, index.Cast(ray));

            var step = Shortened(ray, fraction: 0.1);
            var clearance = Math.Min(ClearanceLimit, walls.Min(step.DistanceTo));
            Assert.Equal(clearance, index.Clearance(step, ClearanceLimit));
        }
    }

    [Fact]
    public void A_metre_costs_more_the_nearer_an_obstacle_is()
    {
        // The steps go up to the comfortable clearance of 0.8 m, beyond which the cost is constant.
        const double Step = 0.05;
        for (var i = 1; i <= 15; i++)
        {
            var nearer = PathCost.PerMetre(Step * i);
            var further = PathCost.PerMetre(Step * (i + 1));
            Assert.True(nearer > further);
        }
    }

    /// <summary>One ray in ten runs exactly along y, and one along x, which are special cases of the walk.</summary>
    private static Segment RandomRay(Random random, int trial)
    {
        var ray = RandomSegment(random, extent: 10);
        return (trial % 10) switch
        {
            0 => new Segment(ray.From, new Point2(ray.From.X, ray.To.Y)),
            1 => new Segment(ray.From, new Point2(ray.To.X, ray.From.Y)),
            _ => ray,
        };
    }

    private static Segment Shortened(Segment segment, double fraction) => new(segment.From, segment.At(fraction));

    /// <summary>A segment whose coordinates are uniform between minus and plus the extent.</summary>
    private static Segment RandomSegment(Random random, double extent)
    {
        var from = RandomPoint(random, extent);
        var to = RandomPoint(random, extent);
        return new Segment(from, to);
    }

    private static Point2 RandomPoint(Random random, double extent)
    {
        var x = 2 * random.NextDouble() - 1;
        var y = 2 * random.NextDouble() - 1;
        return extent * new Point2(x, y);
    }
}
