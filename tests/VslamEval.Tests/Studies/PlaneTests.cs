using VslamEval.Studies;

namespace VslamEval.Tests.Studies;

public class PlaneTests
{
    [Fact]
    public void The_distance_between_segments_matches_a_search_along_both()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 60; trial++)
        {
            var (a, b) = (Draw(random, 2), Draw(random, trial % 10 == 0 ? 0 : 2));
            var points = b.Every(0.01).ToList();
            Assert.InRange(a.Every(0.01).Min(p => points.Min(q => (p - q).Length)) - a.DistanceTo(b), -1e-12, 0.011);
        }
    }

    [Fact]
    public void The_index_gives_the_rays_and_clearances_of_a_search_through_all_segments()
    {
        var random = new Random(2);
        List<Segment> walls =
        [
            .. Enumerable.Range(0, 60).Select(_ => Draw(random, 15)).Select(wall => wall with { To = wall.At(0.15) }),
        ];
        var index = new SegmentIndex(walls, 30);
        for (var trial = 0; trial < 1000; trial++)
        {
            var ray = Draw(random, 10);
            ray = (trial % 10) switch
            {
                0 => ray with { To = ray.To with { X = ray.From.X } },
                1 => ray with { To = ray.To with { Y = ray.From.Y } },
                _ => ray,
            };
            Assert.Equal(
                walls.Select(ray.Crossing).Where(share => share <= 1).DefaultIfEmpty(double.PositiveInfinity).Min(),
                index.Cast(ray)
            );
            var step = ray with { To = ray.At(0.1) };
            Assert.Equal(Math.Min(1.2, walls.Min(step.DistanceTo)), index.Clearance(step, 1.2));
        }
    }

    [Fact]
    public void A_metre_costs_more_the_nearer_an_obstacle_is() =>
        Assert.All(Enumerable.Range(1, 15), i =>
            Assert.True(Route.CostPerMetre(0.05 * i) > Route.CostPerMetre(0.05 * (i + 1)))
        );

    private static Segment Draw(Random random, double reach) =>
        new(
            reach * new Point2(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1),
            reach * new Point2(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1)
        );
}
