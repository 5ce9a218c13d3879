using System.Runtime.CompilerServices;
using VslamEval.Processes;

namespace VslamEval.Rendering;

internal sealed record Check(string Name, bool Ok, string Detail);

/// <summary>Tries this machine's POV-Ray against closed forms: builds and their configuration differ, and a half-pixel shift would go unnoticed.</summary>
internal static class SelfCheck
{
    private static readonly Camera Camera = new()
    {
        Width = 96,
        Height = 64,
        Fx = 90,
        Fy = 80,
        Cx = 40.2,
        Cy = 35.7,
    };
    private static readonly Vector3d Marker = new(0.31, -0.17, 2);

    public static async IAsyncEnumerable<Check> RunAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("vslameval-").FullName;
        (string Name, Func<Task<(bool, string)>> Run)[] checks =
        [
            ("POV-Ray", async () =>
                await PovRay.FindAsync(cancellation) is var povRay
                    ? (true, $"{povRay.Version} at {povRay.Program}")
                    : default
            ),
            ("standard includes", async () =>
                (await PovRay.FindAsync(cancellation)).Libraries.FirstOrDefault(library =>
                    File.Exists(Path.Combine(library, "colors.inc"))
                )
                    is { } found
                    ? (true, found)
                    : (
                        false,
                        "colors.inc is in none of POV-Ray's library folders, and most scenes need it. Install povray-includes."
                    )
            ),
            ("rendering", () => RenderAsync(folder, cancellation)),
            ("lenses", async () =>
                await MeshProbe.OffsetAsync(cancellation) is var (u, v)
                    ? (true, $"the mesh camera casts its rays, with an offset of ({u}, {v}) px that is allowed for")
                    : default
            ),
            ("tracing", () => TraceAsync(folder, cancellation)),
        ];
        try
        {
            foreach (var (name, run) in checks)
            {
                var check = await TryAsync(name, run);
                yield return check;
                if (!check.Ok)
                {
                    break;
                }
            }
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static async Task<Check> TryAsync(string name, Func<Task<(bool Ok, string Detail)>> run)
    {
        try
        {
            var (ok, detail) = await run();
            return new(name, ok, detail);
        }
        catch (Exception e) when (e is ToolException or InputException)
        {
            return new(name, false, e.Message);
        }
    }

    private static async Task<(bool, string)> RenderAsync(string folder, CancellationToken cancellation)
    {
        // A disc that faces the camera projects to an ellipse about its own centre's projection.
        var scene = Path.Combine(folder, "marker.pov");
        await File.WriteAllTextAsync(
            scene,
            $"#version 3.7; global_settings {{ assumed_gamma 1 }} disc {{ {PovSource.Vector(PovAxes.Swap(Marker))}, y, 0.2 pigment {{ rgb 1 }} finish {{ emission 1 }} }}",
            cancellation
        );
        var setup = new Setup(
            "check",
            new(scene, 1, [], []),
            Camera,
            new([new(default, Pose.Identity)]),
            new() { Antialiasing = "full" }
        );
        var sequence = (
            await SequenceRenderer.RenderAsync(setup, new(Path.Combine(folder, "sequence")), cancellation)
        ).Sequence;
        var sum = sequence
            .ReadImages(0, PixelFormat.Grey)[0]
            .Pixels.Select((grey, i) => Srgb.Decode(grey / 255.0) * new Vector3d(i % Camera.Width, i / Camera.Width, 1))
            .Aggregate((a, b) => a + b);
        var expected = Camera.Project(Marker);
        var error = double.Hypot(sum.X / sum.Z - expected.U, sum.Y / sum.Z - expected.V);
        return (
            error < 0.05,
            $"a marker lies {error:F3} px from its projection"
                + (error < 0.05 ? "" : ", more than 0.05. Check povray.ini, or use POV-Ray 3.7.0.")
        );
    }

    private static async Task<(bool, string)> TraceAsync(string folder, CancellationToken cancellation)
    {
        var tracer = await RayTracer.OpenAsync(
            Sequence.Load(Path.Combine(folder, "sequence")),
            Path.Combine(folder, "rays"),
            cancellation
        );
        var error = (
            (await tracer.TraceAsync([new(Vector3d.Zero, Marker.Normalized())], cancellation))[0]?.Point - Marker
        )?.Length
            ?? double.PositiveInfinity;
        return (
            error < 1e-6,
            $"a traced point lies {error:0.0e0} m from its closed form"
                + (error < 1e-6 ? "" : ", more than 1e-6. Use POV-Ray 3.7.0.")
        );
    }
}
