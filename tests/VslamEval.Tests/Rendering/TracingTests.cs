using VslamEval.Rendering.Rays;
using VslamEval.Sequences;

namespace VslamEval.Tests.Rendering;

/// <summary>Rays against ordinary scenes, whose hits are known in closed form.</summary>
public sealed class TracingTests : IDisposable
{
    /// <summary>A ball and a floor, among all kinds of statement that may not stand inside a union.</summary>
    private const string ClutteredScene = """
        /* camera { /* nested */ } */ // global_settings {
        #version 3.7;
        #include "colors.inc"
        #include "parts/sky.inc"
        #include "screen.inc"
        #declare Fancy = false;
        #if (Fancy) global_settings { max_trace_level 9
        #else global_settings { #declare Radius = 100; #end assumed_gamma 1 }
        #debug "background { \" }\n"
        #declare Mine = camera { location -z }
        camera { Mine } background { White } Haze()
        default { pigment { Red } }
        light_source { <0, 900, 0>, White }
        #macro Ball(At) sphere { At, Radius interior { media { emission 0 } } no_image off } #end
        Ball(<30, 20, 400>)
        global_settings { ambient_light 1 }
        #for (Level, 1, 1) plane { y, -150 * Level + frame_number } #end
        box { <-900, -900, 100>, <900, 900, 101> no_image no_shadow }
        """;

    private const string SkyInclude = """
        sky_sphere { pigment { rgb 0.5 } }
        #macro Haze() fog { distance 900 rgb 1 } media { absorption 0.0001 } #end
        """;

    // That scene in our world, at a hundred units to the metre. The ball has a radius of 1 m.
    private const double FloorHeight = -1.5;
    private static readonly Vector3d BallCentre = new(0.3, 4, 0.2);

    /// <summary>Our +y is the scene's +z.</summary>
    private static readonly Ray Ahead = new(Vector3d.Zero, Vector3d.UnitY);

    private readonly Sandbox _box = new();

    private enum Surface
    {
        Ball,
        Floor,
        Sky,
    }

    [Fact]
    public async Task Traced_points_and_normals_agree_with_closed_forms_in_a_scene_full_of_other_statements()
    {
        _box.Write("parts/sky.inc", SkyInclude);
        _box.Write("scene.pov", ClutteredScene);
        var result = await _box.RenderAsync("""<scene source="scene.pov" metresPerUnit="0.01"/>""");

        // The sequence must do without the user's files, and wherever it lies.
        Directory.Delete(_box["parts"], recursive: true);
        Directory.Move(result.Sequence.Folder, _box["moved"]);
        var caster = await _box.OpenRayCasterAsync(Sequence.Load(_box["moved"]));

        // These are too many rays for one process.
        var rays = RandomRaysAhead(count: 11_000);
        var cast = await caster.CastAsync(rays, CancellationToken.None);

        // A ray that is nearly level meets the floor too far away to be compared.
        var seenSurfaces = new HashSet<Surface>();
        foreach (var (ray, hit) in rays.Zip(cast.Hits).Where(pair => Math.Abs(pair.First.Direction.Z) > 0.01))
        {
            var expected = ClosedFormHit(ray);
            seenSurfaces.Add(expected.Surface);

            Assert.Equal(expected.Surface == Surface.Sky, hit is null);
            if (hit is { } found)
            {
                Near.Equal(expected.Point, found.Point, tolerance: 1e-6);
                Near.Equal(expected.Normal, found.Normal, tolerance: 1e-6);
            }
        }

        Assert.DoesNotContain(true, cast.IsUnconfirmed);
        Assert.Equal(3, seenSurfaces.Count);
    }

    [Theory]
    [InlineData("box { <-9, -9, 1>, <9, 9, 2> pigment { rgbt 1 } hollow interior { media { absorption 0.01 } } }", 5)]
    [InlineData("box { <-9, -9, 1>, <9, 9, 2> pigment { rgbf 1 } interior { ior 1.5 media { absorption 0.01 } } }", 1)]
    [InlineData("difference { box { <-9, -9, 1>, <9, 9, 3> } sphere { z, 1 no_image } }", 2)]
    [InlineData(
        "#declare Ghost = sphere { 2 * z, 1 no_image } #declare Solid = box { <-1, -1, 4>, 6 } "
            + "object { Ghost } difference { object { Solid } sphere { 9, 1 } }",
        4
    )]
    [InlineData("#declare hide = on; box { <-9, -9, 1>, <9, 9, 2> no_image hide }", 5)]
    [InlineData("box { <-9, -9, 1>, <9, 9, 2> no_image translate x }", 5)]
    [InlineData(
        "#declare Sky = #if (true) sky_sphere { pigment { rgb 1 } } #else sky_sphere { } #end sky_sphere { Sky }",
        5
    )]
    public async Task A_ray_stops_at_the_surface_that_the_camera_sees(string objects, double distance)
    {
        const string WallAtFive = "plane { -z, -5 }";
        var caster = await OpenSceneAsync($"{WallAtFive}\n{objects}");

        var cast = await caster.CastAsync([Ahead], CancellationToken.None);

        Assert.Equal(distance, cast.Hits[0]!.Value.Distance, tolerance: 1e-9);
        Assert.Equal(objects.Contains("ior 1.5"), cast.HasSeeThroughHits);
    }

    [Theory]
    [InlineData("difference { box { <-1, -1, 2.5>, 5 } object { Ghost } }", 4)]
    [InlineData("#declare Twin = union { object { Ghost } sphere { 9, 1 } } sphere { trace(Twin, 0, z), 0.1 }", 1.9)]
    [InlineData("object { Ghost translate 0.6 * x no_image off }", 2.2)]
    public async Task A_hidden_object_whose_shape_counts_gives_the_truth_of_that_shape(string use, double distance)
    {
        const string Ghost = "#declare Ghost = sphere { 3 * z, 1 no_image }";
        var caster = await OpenSceneAsync($"{Ghost}\n{use}");

        var cast = await caster.CastAsync([Ahead], CancellationToken.None);

        Assert.Equal(distance, cast.Hits[0]!.Value.Distance, tolerance: 1e-9);
    }

    public void Dispose() => _box.Dispose();

    private static List<Ray> RandomRaysAhead(int count)
    {
        var random = new Random(1);
        var rays = new List<Ray>();
        while (rays.Count < count)
        {
            var origin = random.Vector(0.1);
            var direction = Vector3d.UnitY + random.Vector(0.2);
            rays.Add(new Ray(origin, direction.Normalized()));
        }

        return rays;
    }

    /// <summary>The oracle for <see cref="ClutteredScene"/>.</summary>
    private static ExpectedHit ClosedFormHit(Ray ray)
    {
        var toCentre = BallCentre - ray.Origin;
        var toNearestApproach = toCentre.Dot(ray.Direction);

        // The root is NaN for a ray that passes the ball by.
        var halfChord = Math.Sqrt(1 - toCentre.Dot(toCentre) + toNearestApproach * toNearestApproach);
        var toBall = toNearestApproach - halfChord;
        if (toBall > 0)
        {
            var point = ray.Origin + toBall * ray.Direction;
            return new ExpectedHit(Surface.Ball, point, Normal: point - BallCentre);
        }

        if (ray.Direction.Z < 0)
        {
            var toFloor = (FloorHeight - ray.Origin.Z) / ray.Direction.Z;
            return new ExpectedHit(Surface.Floor, ray.Origin + toFloor * ray.Direction, Normal: Vector3d.UnitZ);
        }

        return new ExpectedHit(Surface.Sky, Point: default, Normal: default);
    }

    /// <summary>Opens a scene as that of a sequence, without rendering it.</summary>
    private Task<IRayCaster> OpenSceneAsync(string objects)
    {
        var sequence = MadeSequence.Create(_box["s"], MadeSequence.Stereo, [Pose.Identity], Renders.Linear + objects);
        return _box.OpenRayCasterAsync(sequence);
    }

    private sealed record ExpectedHit(Surface Surface, Vector3d Point, Vector3d Normal);
}
