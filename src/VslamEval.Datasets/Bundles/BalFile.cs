using VslamEval.Files;

namespace VslamEval.Datasets.Bundles;

/// <summary>
/// A problem in the format of Bundle Adjustment in the Large (BAL). The file is text, in which line breaks count as any
/// other white space. It holds, in this order:
/// <list type="number">
/// <item>a header with the numbers of cameras, points and observations;</item>
/// <item>four numbers for each observation: its camera, its point, and the two image coordinates;</item>
/// <item>nine for each camera: a rotation vector, a translation, the focal length, and two radial terms;</item>
/// <item>three for each point.</item>
/// </list>
/// </summary>
internal sealed record BalFile(BalObservation[] Observations, double[][] Cameras, Vector3d[] Points)
{
    /// <summary>The place of the focal length among a camera's numbers. The pose is before it.</summary>
    public const int FocalIndex = 6;

    /// <summary>Loads a file in BAL's format, or in Bundler's.</summary>
    public static BalFile Load(string path) => ProblemLoader.Load(path);

    /// <summary>It is 0 for a camera that Bundler has not registered.</summary>
    public static double FocalLength(double[] camera) => camera[FocalIndex];

    public static Pose CameraFromWorld(double[] camera)
    {
        var rotation = Rotation.Exp(new Vector3d(camera[0], camera[1], camera[2]));
        return new Pose(rotation, new Vector3d(camera[3], camera[4], camera[5]));
    }

    public void Save(string path) => AtomicFile.WriteText(path, Write);

    /// <summary>Writes a point cloud for a 3D viewer: the points in white, and the camera centres in green.</summary>
    public void SavePly(string path, IReadOnlyList<Vector3d> centres)
    {
        AtomicFile.WriteText(path, writer =>
        {
            WritePlyHeader(writer, vertexCount: Points.Length + centres.Count);
            WritePlyVertices(writer, Points, colour: "255 255 255");
            WritePlyVertices(writer, centres, colour: "0 255 0");
        });
    }

    private static void WritePlyHeader(TextWriter writer, int vertexCount)
    {
        writer.Write("ply\nformat ascii 1.0\n");
        writer.Write($"element vertex {vertexCount}\n");
        writer.Write("property double x\nproperty double y\nproperty double z\n");
        writer.Write("property uchar red\nproperty uchar green\nproperty uchar blue\n");
        writer.Write("end_header\n");
    }

    private static void WritePlyVertices(TextWriter writer, IEnumerable<Vector3d> vertices, string colour)
    {
        foreach (var (x, y, z) in vertices)
        {
            writer.WriteLine($"{Number.Format(x)} {Number.Format(y)} {Number.Format(z)} {colour}");
        }
    }

    private void Write(TextWriter writer)
    {
        writer.WriteLine($"{Cameras.Length} {Points.Length} {Observations.Length}");
        foreach (var (camera, point, u, v) in Observations)
        {
            writer.WriteLine($"{camera} {point} {Number.Format(u)} {Number.Format(v)}");
        }

        foreach (var parameter in Cameras.SelectMany(camera => camera))
        {
            writer.WriteLine(Number.Format(parameter));
        }

        foreach (var point in Points)
        {
            writer.WriteLine(Number.Format(point.X));
            writer.WriteLine(Number.Format(point.Y));
            writer.WriteLine(Number.Format(point.Z));
        }
    }
}
