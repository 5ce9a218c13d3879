using CliWrap;
using VslamEval.Processes;

namespace VslamEval.Rendering;

/// <summary>Versions of POV-Ray differ by half a pixel in where a mesh camera looks a pixel up, so this one is asked.</summary>
internal static class MeshProbe
{
    private const int Size = 8;

    // A camera whose UV coordinates are the x and y at which its rays meet a wall, and a wall whose red and green are those.
    private const string Scene = """
        #version 3.7;
        global_settings { assumed_gamma 1 }
        #declare Rays = mesh2 {
          vertex_vectors { 4, 0, x, y, x + y } normal_vectors { 4, <-1, -1, 2>, <1, -1, 2>, <-1, 1, 2>, <1, 1, 2> }
          uv_vectors { 4, <0, 0>, <1, 0>, <0, 1>, <1, 1> } face_indices { 2, <0, 1, 2>, <1, 3, 2> } scale 1e-6 translate <0.5, 0.5, 0>
        }
        camera { mesh_camera { 1 3 mesh { Rays } smooth } location 0 direction z }
        plane { z, 1 finish { ambient 0 emission 1 } pigment { average pigment_map {
          [1 gradient x color_map { [0 rgb 0] [1 red 2] }] [1 gradient y color_map { [0 rgb 0] [1 green 2] }] } } }
        """;

    private static readonly Lazy<Task<Pixel>> Measured = new(MeasureAsync);

    /// <summary>From a pixel's centre to the position that is looked up for it.</summary>
    public static Task<Pixel> OffsetAsync(CancellationToken cancellation) => Measured.Value.WaitAsync(cancellation);

    private static async Task<Pixel> MeasureAsync()
    {
        var (povRay, folder, reader) = (
            await PovRay.FindAsync(CancellationToken.None),
            Directory.CreateTempSubdirectory("vslameval-"),
            new PpmReader(Size, Size, new(0, 0, Size, Size))
        );
        try
        {
            await File.WriteAllTextAsync(Path.Combine(folder.FullName, "probe.pov"), Scene);
            var target = PipeTarget.Create(
                async (stream, token) =>
                    _ = await reader.StartAsync(stream, Size, token) && await reader.NextAsync(stream, token)
            );
            var messages = await povRay.RunAsync(
                [
                    "+Iprobe.pov",
                    $"+W{Size}",
                    $"+H{Size}",
                    "-A",
                    "+Q9",
                    "-UA",
                    "Dither=off",
                    "File_Gamma=1.0",
                    "+FP16",
                    "+O-",
                ],
                folder.FullName,
                target,
                null,
                CancellationToken.None
            );
            Pixel At(int x, int y) =>
                new(
                    Size * PpmReader.Code(reader.Samples, 3 * (y * Size + x)) / 65535.0 - x - 0.5,
                    Size * (1 - PpmReader.Code(reader.Samples, 3 * (y * Size + x) + 1) / 65535.0) - y - 0.5
                );
            var offset = new Pixel(Math.Round(2 * At(2, 4).U) / 2, Math.Round(2 * At(2, 4).V) / 2);
            return
                Math.Abs(offset.U) + Math.Abs(offset.V) <= 2
                && ((Pixel[])[At(2, 4), At(6, 1), At(5, 6)]).All(found =>
                    double.Hypot(found.U - offset.U, found.V - offset.V) < 1e-3
                )
                ? offset
                : throw new ToolException(
                    $"This POV-Ray's mesh camera does not cast the rays that it is given, and lenses, rolling shutters and shared parses need it. Use POV-Ray 3.7.0. It said:\n{messages.LastWords}"
                );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
