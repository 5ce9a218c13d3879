using System.Runtime.InteropServices;
using System.Text;
using VslamEval.Files;

namespace VslamEval.Imaging;

/// <summary>
/// Reads and writes a depth image as a portable float map (PFM), which OpenCV reads. The file holds little-endian
/// floats with the bottom row first, while our arrays hold the top row first.
/// </summary>
internal static class DepthFile
{
    public static void Write(Stream stream, Camera camera, float[] metres)
    {
        stream.Write(Header(camera));
        for (var y = camera.Height - 1; y >= 0; y--)
        {
            stream.Write(RowBytes(metres, camera.Width, y));
        }
    }

    /// <summary>Whether the file exists, and is as long as a depth image of this camera.</summary>
    public static bool IsWhole(string path, Camera camera)
    {
        var file = new FileInfo(Paths.FollowLinks(path));
        var pixelBytes = (long)sizeof(float) * camera.Width * camera.Height;
        return file.Exists && file.Length == Header(camera).Length + pixelBytes;
    }

    /// <summary>Returns the depths in metres, row by row from the top.</summary>
    public static float[] Read(string path, Camera camera)
    {
        using var stream = TextFile.OpenBytes(path);
        if (!IsWhole(path, camera) || !TryReadHeader(stream, camera))
        {
            throw new Place(path).Error(
                $"this is no whole {camera.Width}x{camera.Height} depth image. "
                    + "Delete it, and `render` or `import` makes it again."
            );
        }

        MemoryLimit.Require(stream.Length, new Place(path), "the depth image");
        var metres = new float[camera.Width * camera.Height];
        for (var y = camera.Height - 1; y >= 0; y--)
        {
            stream.ReadExactly(RowBytes(metres, camera.Width, y));
        }

        return metres;
    }

    /// <summary>Reads past the header, and tells whether it is the one that we write for this camera.</summary>
    private static bool TryReadHeader(Stream stream, Camera camera)
    {
        var expected = Header(camera);
        var found = new byte[expected.Length];
        stream.ReadExactly(found);
        return found.SequenceEqual(expected);
    }

    /// <summary>"Pf" stands for one channel, and the negative scale for little-endian floats.</summary>
    private static byte[] Header(Camera camera) =>
        Encoding.ASCII.GetBytes($"Pf\n{camera.Width} {camera.Height}\n-1.0\n");

    private static Span<byte> RowBytes(float[] metres, int width, int y) =>
        MemoryMarshal.AsBytes(metres.AsSpan(y * width, width));
}
