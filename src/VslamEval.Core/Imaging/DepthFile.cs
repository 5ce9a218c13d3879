using System.Runtime.InteropServices;
using System.Text;

namespace VslamEval;

/// <summary>A depth image as a portable float map, which OpenCV reads: little-endian floats, with the bottom row first.</summary>
internal static class DepthFile
{
    public static void Write(Stream stream, Camera camera, float[] metres)
    {
        stream.Write(Header(camera));
        for (var y = camera.Height - 1; y >= 0; y--)
        {
            stream.Write(MemoryMarshal.AsBytes(metres.AsSpan(y * camera.Width, camera.Width)));
        }
    }

    public static bool IsWhole(string path, Camera camera) =>
        new FileInfo(Paths.Real(path)) is { Exists: true } file
        && file.Length == Header(camera).Length + 4L * camera.Width * camera.Height;

    public static float[] Read(string path, Camera camera)
    {
        using var stream = TextFile.OpenBytes(path);
        var (header, metres) = (Header(camera), new float[camera.Width * camera.Height]);
        if (
            !IsWhole(path, camera)
            || stream.ReadAtLeast(header, header.Length) == 0
            || !header.SequenceEqual(Header(camera))
        )
        {
            throw new Place(path).Error(
                $"this is no whole {camera.Width}x{camera.Height} depth image. Delete it, and `render` makes it again."
            );
        }

        for (var y = camera.Height - 1; y >= 0; y--)
        {
            stream.ReadExactly(MemoryMarshal.AsBytes(metres.AsSpan(y * camera.Width, camera.Width)));
        }

        return metres;
    }

    private static byte[] Header(Camera camera) =>
        Encoding.ASCII.GetBytes($"Pf\n{camera.Width} {camera.Height}\n-1.0\n");
}
