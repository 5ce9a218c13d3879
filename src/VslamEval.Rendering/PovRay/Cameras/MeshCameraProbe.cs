using CliWrap;
using VslamEval.Files;
using VslamEval.Processes;
using VslamEval.Rendering.PovRay.Running;

namespace VslamEval.Rendering.PovRay.Cameras;

/// <summary>
/// Measures where this machine's POV-Ray looks a pixel up in a mesh camera. Its versions differ by half a pixel.
/// </summary>
internal static class MeshCameraProbe
{
    /// <summary>The side of the probing image, in pixels.</summary>
    private const int Size = 8;

    // What the offset may be, and how closely the probed pixels must agree on it, in pixels.
    private const double MaxOffset = 2;
    private const double Tolerance = 1e-3;

    private const string Corners =
        "vertex_vectors { 4, 0, x, y, x + y } normal_vectors { 4, <-1, -1, 2>, <1, -1, 2>, <-1, 1, 2>, <1, 1, 2> }";

    private const string Faces =
        "uv_vectors { 4, <0, 0>, <1, 0>, <0, 1>, <1, 1> } face_indices { 2, <0, 1, 2>, <1, 3, 2> }";

    /// <summary>
    /// A camera whose UV coordinates are the x and y at which its rays meet a wall, and a wall whose red and green are
    /// its x and y. So each pixel's colour is the UV position that was looked up for it.
    /// </summary>
    private const string Source = $$"""
        #version 3.7;
        global_settings { assumed_gamma 1 }
        #declare Rays = mesh2 {
          {{Corners}}
          {{Faces}} scale 1e-6 translate <0.5, 0.5, 0>
        }
        camera { mesh_camera { 1 3 mesh { Rays } smooth } location 0 direction z }
        plane { z, 1 finish { ambient 0 emission 1 } pigment { average pigment_map {
          [1 gradient x color_map { [0 rgb 0] [1 red 2] }] [1 gradient y color_map { [0 rgb 0] [1 green 2] }] } } }
        """;

    private static readonly Lazy<Task<Pixel>> Measured = new(MeasureAsync);

    /// <summary>The offset from a pixel's centre to the position that is looked up for it.</summary>
    /// <exception cref="ToolException">The mesh camera does not work as it must.</exception>
    public static Task<Pixel> OffsetAsync(CancellationToken cancellation) => Measured.Value.WaitAsync(cancellation);

    private static async Task<Pixel> MeasureAsync()
    {
        var reader = new PpmReader(Size, Size);
        var messages = await RenderAsync(reader);

        Pixel[] found = [OffsetAt(reader, x: 2, y: 4), OffsetAt(reader, x: 6, y: 1), OffsetAt(reader, x: 5, y: 6)];
        var offset = new Pixel(RoundToHalves(found[0].U), RoundToHalves(found[0].V));
        var isSmall = Math.Abs(offset.U) + Math.Abs(offset.V) <= MaxOffset;
        var isSameEverywhere = found.All(other => double.Hypot(other.U - offset.U, other.V - offset.V) < Tolerance);
        if (!isSmall || !isSameEverywhere)
        {
            throw new ToolException(
                "This POV-Ray's mesh camera does not cast the rays that it is given, and lenses, rolling shutters "
                    + $"and shared parses need it. Use POV-Ray 3.7.0. It said:\n{messages.LastWords}"
            );
        }

        return offset;
    }

    private static async Task<PovRayMessages> RenderAsync(PpmReader reader)
    {
        string[] options =
        [
            "+Iprobe.pov",
            .. PovRayOptions.ImageSize(Size, Size),
            PovRayOptions.NoAntialiasing,
            PovRayOptions.Quality(PovRayOptions.FullQuality),
            PovRayOptions.NoAlphaChannel,
            PovRayOptions.NoDither,
            PovRayOptions.LinearOutput,
            .. PovRayOptions.PpmToPipe,
        ];
        var povRay = await PovRayProgram.FindAsync(CancellationToken.None);
        var folder = Directory.CreateTempSubdirectory("vslameval-");
        using var leftover = Leftovers.Track(folder.FullName);
        try
        {
            await File.WriteAllTextAsync(Path.Combine(folder.FullName, "probe.pov"), Source);

            // If no image comes, the reader's stays black, and that gives no valid offset.
            var images = PipeTarget.Create(reader.ReadImageAsync);
            return await povRay.RunAsync(new PovRayRun(options, folder.FullName, images), CancellationToken.None);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>UV coordinates run from 0 to 1 across the image, and V runs upwards.</summary>
    private static Pixel OffsetAt(PpmReader reader, int x, int y)
    {
        var pixel = y * Size + x;
        var lookedUpX = Size * reader.ValueAt(pixel, channel: 0);
        var lookedUpY = Size * (1 - reader.ValueAt(pixel, channel: 1));
        return new Pixel(lookedUpX - x - 0.5, lookedUpY - y - 0.5);
    }

    private static double RoundToHalves(double value) => Math.Round(2 * value) / 2;
}
