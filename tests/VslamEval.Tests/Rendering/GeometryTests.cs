using VslamEval.Rendering;

namespace VslamEval.Tests.Rendering;

public sealed class GeometryTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("adaptive", 5, 1)]
    [InlineData("full", 5, 0.01)]
    [InlineData("off", 6, 1)]
    public async Task Markers_appear_at_their_projection_in_both_eyes_of_an_odd_camera_at_a_rolled_pose(
        string antialiasing,
        double radius,
        double metresPerUnit
    )
    {
        // Projected by hand, and placed by hand in POV-Ray's axes. A disc parallel to the image keeps its centre.
        var worldFromLeft = new Pose(Rotation.Exp(new(-1.1, 0.5, 0.7)), new(0.4, -0.3, 1.2));
        Vector3d[] markers =
        [
            new(-0.5, -0.55, 2),
            new(1.2, -0.6, 2.2),
            new(0.3, 0.1, 1.9),
            new(-0.55, 0.45, 2.1),
            new(1.1, 0.4, 2),
        ];
        static string Pov(Vector3d v) => FormattableString.Invariant($"<{v.X}, {v.Z}, {v.Y}>");

        // One ray a pixel cannot place a hard edge, so without antialiasing the markers fade out.
        var look =
            antialiasing == "off" ? "pigment { spherical } finish { ambient 0 diffuse 0 emission 1 }" : Renders.Glow;
        _box.Write(
            "scene.pov",
            Renders.Linear
                + string.Concat(
                    markers.Select(marker =>
                        FormattableString.Invariant(
                            $"disc {{ 0, {Pov(worldFromLeft.Rotation * Vector3d.UnitZ)}, 1 {look} scale {radius * marker.Z / 300 / metresPerUnit} translate {Pov(worldFromLeft * marker / metresPerUnit)} }}\n"
                        )
                    )
                )
        );
        var result = await _box.RenderAsync(
            FormattableString.Invariant($"<scene source=\"scene.pov\" metresPerUnit=\"{metresPerUnit}\"/>"),
            "type=\"stereo\" baseline=\"0.17\" width=\"381\" height=\"250\" fx=\"310\" fy=\"285\" cx=\"150.3\" cy=\"139.8\"",
            XmlOutput.ToText(xml => xml.Start("keyframe").Set("time", 0).SetPose(worldFromLeft).End()),
            $"antialiasing=\"{antialiasing}\""
        );
        foreach (var (eye, image) in result.Sequence.ReadImages(0, PixelFormat.Grey).Index())
        {
            Assert.All(
                markers.Select(marker => new Pixel(
                    310 * (marker.X - 0.17 * eye) / marker.Z + 150.3,
                    285 * marker.Y / marker.Z + 139.8
                )),
                expected => Near.Equal(expected, Renders.Blob(image, expected, 1.1 * radius + 5).Centroid, 0.05)
            );
        }
    }

    [Fact]
    public async Task A_blurred_marker_keeps_its_centroid_and_its_light_also_at_the_ends_of_the_trajectory()
    {
        _box.Write("scene.pov", Renders.Linear + $"disc {{ <0.5, 0.03, 2>, z, 0.1 {Renders.Glow} }}");
        var result = await _box.RenderAsync(
            camera: "type=\"stereo\" baseline=\"0.1\" width=\"160\" height=\"40\" fx=\"100\" fy=\"100\" cx=\"79.5\" cy=\"19.5\" frameRate=\"10\" shutter=\"0.08\"",
            keyframes: """<keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/><keyframe time="0.2" x="1" y="0" z="0" lookAt="1 1 0"/>""",
            options: "blurSamples=\"6\""
        );
        for (var frame = 0; frame < 3; frame++)
        {
            foreach (var (eye, image) in result.Sequence.ReadImages(frame, PixelFormat.Grey).Index())
            {
                var expected = new Pixel(79.5 + 50 * (0.5 - 0.5 * frame - 0.1 * eye), 18);
                var (light, centroid, variance) = Renders.Blob(image, expected, 25);
                Near.Equal(expected, centroid, 0.05);
                Assert.Equal(1, light / (Math.PI * 25), 0.015);

                // The disc's own, a pixel's, and that of the midpoints of six slices of 20 px.
                Assert.Equal(25.0 / 4 + 1.0 / 12 + 400.0 / 12 * (1 - 1.0 / 36), variance, 0.4);
            }
        }
    }

    [Fact]
    public async Task The_cube_shows_six_pictures_upright_and_unmirrored()
    {
        string[] faces = ["North", "East", "South", "West", "Ceiling", "Floor"];
        string[] views =
        [
            "lookAt=\"0 1 0\"",
            "lookAt=\"1 0 0\"",
            "lookAt=\"0 -1 0\"",
            "lookAt=\"-1 0 0\"",
            "lookAt=\"0 0 1\" up=\"0 -1 0\"",
            "lookAt=\"0 0 -1\" up=\"0 1 0\"",
        ];
        static int Picture(int face, int x, int y, int channel) =>
            channel == 0 ? 20 + 40 * face
            : channel == 1 ? 6 * x
            : 6 * y;
        MadeSequence
            .Create(
                _box["bilder ü"],
                MadeSequence.Stereo with
                {
                    Width = 40,
                    Height = 40,
                    Baseline = 0,
                },
                faces.Select(_ => Pose.Identity)
            )
            .WithImages(Picture);
        var result = await _box.RenderAsync(
            $"<scene source=\"cube\">{string.Concat(faces.Select((face, i) => $"<declare name=\"{face}\" file=\"bilder ü/{Sequence.ImageName(i)}\"/>"))}</scene>",
            "type=\"mono\" width=\"40\" height=\"40\" fieldOfView=\"90\" frameRate=\"1\"",
            string.Concat(views.Select((view, i) => $"<keyframe time=\"{i}\" x=\"0\" y=\"0\" z=\"0\" {view}/>"))
        );
        foreach (
            var (face, x, y) in Enumerable
                .Range(0, 6)
                .SelectMany(face => ((int, int, int)[])[(face, 5, 8), (face, 33, 12), (face, 10, 30)])
        )
        {
            Assert.All(Enumerable.Range(0, 3), channel =>
                Assert.Equal(Picture(face, x, y, channel), result.Colours(face)[3 * (40 * y + x) + channel], 4.0)
            );
        }
    }

    [Fact]
    public async Task Traced_points_and_normals_agree_with_closed_forms_in_a_scene_full_of_other_statements()
    {
        _box.Write(
            "parts/sky.inc",
            "sky_sphere { pigment { rgb 0.5 } }\n#macro Haze() fog { distance 900 rgb 1 } media { absorption 0.0001 } #end"
        );
        _box.Write(
            "scene.pov",
            """
            /* camera { /* nested */ } */ // global_settings {
            #version 3.7;
            #include "colors.inc"
            #include "parts/sky.inc"
            #include "screen.inc"
            #declare Fancy = false;
            #if (Fancy) global_settings { max_trace_level 9 #else global_settings { #declare Radius = 100; #end assumed_gamma 1 }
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
            """
        );
        var sequence = (await _box.RenderAsync("<scene source=\"scene.pov\" metresPerUnit=\"0.01\"/>")).Sequence;
        Directory.Delete(_box["parts"], recursive: true);
        Directory.Move(sequence.Folder, _box["moved"]);
        var tracer = await RayTracer.OpenAsync(Sequence.Load(_box["moved"]), _box["rays"], default);
        var random = new Random(1);
        var rays = Enumerable
            .Range(0, 11_000)
            .Select(_ => new Ray(random.Vector(0.1), (Vector3d.UnitY + random.Vector(0.2)).Normalized()))
            .ToList();
        var hits = await tracer.TraceAsync(rays, default);

        var (centre, kinds) = (new Vector3d(0.3, 4, 0.2), new HashSet<string>());
        foreach (
            var ((origin, direction), hit) in rays.Zip(hits).Where(pair => Math.Abs(pair.First.Direction.Z) > 0.01)
        )
        {
            var along = (centre - origin).Dot(direction);
            var toBall = along - Math.Sqrt(1 - (centre - origin).Dot(centre - origin) + along * along);
            var kind =
                toBall > 0 ? "ball"
                : direction.Z < 0 ? "floor"
                : "sky";
            kinds.Add(kind);
            Assert.Equal(kind == "sky", hit is null);
            if (hit is var (point, normal, _))
            {
                var expected = origin + (kind == "ball" ? toBall : (-1.5 - origin.Z) / direction.Z) * direction;
                Near.Equal(expected, point, 1e-6);
                Near.Equal(kind == "ball" ? expected - centre : Vector3d.UnitZ, normal, 1e-6);
            }
        }

        Assert.Equal(3, kinds.Count);
    }

    public void Dispose() => _box.Dispose();
}
