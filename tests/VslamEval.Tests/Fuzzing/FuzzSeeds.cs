using System.Text;
using VslamEval.Colmap;
using VslamEval.Imaging;
using VslamEval.Tests.Calibrations;

namespace VslamEval.Tests.Fuzzing;

/// <summary>Writes into <c>made/</c> the valid files that the targets need and the fixtures lack.</summary>
internal static class FuzzSeeds
{
    public const string Study =
        "study why-filter --setting i --camera stereo --frames 1 --points 15 --trials 8 --jobs 1 --out ./made/study";

    /// <summary>The size of the fixtures' images.</summary>
    public static readonly Camera SmallCamera = new()
    {
        Width = 32,
        Height = 24,
        Fx = 30,
        Fy = 30,
        Cx = 15.5,
        Cy = 11.5,
    };

    private static readonly Dictionary<string, string> Texts = new()
    {
        ["camera.xml"] = """
            <camera version="1" type="mono" width="64" height="48" fieldOfView="60" frameRate="10" shutter="0.01"
                    readout="0.02" aperture="0.004" focusDistance="2">
              <distortion model="equidistant" k1="0.1" k2="0.01" k3="0" k4="0"/>
            </camera>
            """,
        ["trajectory.xml"] = """
            <trajectory version="1" interpolation="spline">
              <keyframe time="0" x="0" y="0" z="0" lookAt="0 3 0" roll="5"/>
              <keyframe time="0.1" x="1" y="0" z="0" qw="0.70710678" qx="-0.70710678" qy="0" qz="0"/>
              <keyframe time="0.2" x="1" y="1" z="0.5" lookAt="0,3,1" up="0 0 1"/>
              <keyframe time="0.3" x="0" y="1" z="0.5" lookAt="0 3 0"/>
            </trajectory>
            """,
        ["placed.xml"] = """
            <setup version="1">
              <scene source="../v1/wall.pov"/>
              <camera source="Kalibr" frameRate="10" shutter="0.01"/>
              <trajectory source="../files/truth.txt" from="0.1" to="2" scale="0.5" start="0 0 1"
                          worldAxes="x y z" cameraAxes="x y z"/>
              <options source="draft" depth="true"/>
            </setup>
            """,
        ["experiment.xml"] = """
            <experiment version="1" sequence="../v1/sequence" noise="2" seed="5">
              <parameter name="count" value="7"/>
              <sensor vignetting="0.4" exposure="0.5" exposureDrift="0.1" exposurePeriod="1" autoExposure="0.3"
                      shotNoise="0.01" readNoise="0.002" bayer="rggb"/>
            </experiment>
            """,
        ["batch.xml"] = """
            <batch version="1" name="sweep" noise="2">
              <setup source="../v1/setup.xml"/>
              <vary name="seed" values="1 2"/>
              <vary name="camera.shutter" values="0, 0.01"/>
              <system name="stereo-ekf"/>
            </batch>
            """,
        ["run/process.xml"] =
            """<process version="1" command="slam" exitCode="139" seconds="2.5" peakMemory="1000"/>""",
        ["run/batch-run.xml"] = """<batchRun version="1" key="a1"><variable name="seed" value="2"/></batchRun>""",
        ["rgbd/rgb.txt"] = "# colour\n10.00 ../kitti/image_0/0.pgm\n10.10 ../kitti/image_0/1.pgm\n",
        ["rgbd/depth.txt"] = "# depth\n10.01 depth0.png\n10.11 depth1.png\n",
        ["two-times.txt"] = "0 1305031200.0\n1 1305031200.1\n",
        ["unit"] = "mm",
        ["figure.json"] = """{"drift": {"rate": 0.5, "samples": [1, 2.5e-3, null], "name": "a\u00e9"}, "ok": true}""",
        ["table.dat"] = "# Errors\n# frame time error\n0 0 0.5\n1 0.1 nan\n2 0.2 1e-3\n",
        ["kitti/calib.txt"] = "P0: 30 0 15.5 0 0 30 11.5 0 0 0 1 0\nP1: 30 0 15.5 -3 0 30 11.5 0 0 0 1 0\n",
        ["kitti/poses.txt"] = "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0.1 0 1 0 0 0 0 1 1\n",
        ["columns"] = "t x y z qx qy qz qw",
        ["requirement"] = "trajectory.ate.rmse<=0.5",
        ["extrinsic"] = "0.1 0.2 0.3 0 0 0.6 0.8",
        ["offset"] = "0.004",
        ["factor"] = "1.0000000001",
        ["rpe"] = "0.5s",
        ["sensor"] = "autoExposure=0.3",
        ["models"] = "models=stationary rotation:0.5 general:1",
        ["principal-point"] = "320 240",
    };

    public static async Task WriteAsync(FuzzWorkspace workspace)
    {
        foreach (var (name, text) in Texts)
        {
            workspace.Write($"made/{name}", text);
        }

        foreach (var name in MadeCalibrations.Names)
        {
            workspace.Write($"made/{name}", MadeCalibrations.Named(name));
        }

        WriteImages(workspace);
        WriteBinaryModel(workspace);

        await workspace.RunAsync(
            "import images ./files/frames --camera ./files/camera.xml --times ./files/times.txt "
                + "--truth ./files/truth.txt --out ./made/sequence"
        );
        await workspace.RunAsync(
            "import images ./made/wide --camera ./made/camera.xml --truth ./files/truth-from-zero.txt "
                + "--out ./made/wide-sequence"
        );
        await workspace.RunAsync("import images ./made/left --camera ./made/camera.xml --out ./made/rewritten");
        await workspace.RunAsync("import trajectory ./files/clean.txt --sequence ./made/sequence --out ./made/log");
        await workspace.RunAsync("evaluate ./made/log --only summary");
        await workspace.RunAsync(Study);
    }

    private static void WriteImages(FuzzWorkspace workspace)
    {
        static byte[] Pgm(int width, int height) =>
            [.. Encoding.ASCII.GetBytes($"P5\n# grey\n{width} {height}\n255\n"), .. new byte[width * height]];

        for (var frame = 0; frame < 10; frame++)
        {
            workspace.Write($"made/wide/{frame}.pgm", Pgm(64, 48));
        }

        foreach (var name in (string[])["image_0/0", "image_0/1", "image_1/0", "image_1/1"])
        {
            workspace.Write($"made/kitti/{name}.pgm", Pgm(32, 24));
        }

        workspace.Write("made/left/0.pgm", Pgm(64, 48));
        workspace.Write("made/right/0.pgm", Pgm(64, 48));
        workspace.Write("made/binary.pgm", Pgm(4, 3));
        workspace.Write("made/plain.ppm", "P3\n2 1\n# colour\n1000\n0 1 2 500 999 1000\n");
        workspace.Write("made/turned.jpg", MadeImages.WithOrientation(MadeImages.Jpeg("ab/cd"), orientation: 6));

        for (var frame = 0; frame < 3; frame++)
        {
            var depthImage = File.ReadAllBytes(
                workspace[$"files/depth-images-as-frames/replica/depth00000{frame}.png"]
            );
            workspace.Write($"made/rgbd/depth{frame}.png", depthImage);
            workspace.Write(
                $"files/depth-images-as-frames/seven-scenes/frame-00000{frame}.pose.txt",
                $"1 0 0 {frame}\n0 1 0 0.5\n0 0 1 2\n0 0 0 1\n"
            );
        }

        using var depth = File.Create(workspace["made/depth.pfm"]);
        DepthFile.Write(depth, SmallCamera, new float[SmallCamera.Width * SmallCamera.Height]);
    }

    /// <summary>
    /// A camera, a point, and an image that sees it, in the layout of <see cref="ColmapBinaryFiles"/>.
    /// </summary>
    private static void WriteBinaryModel(FuzzWorkspace workspace)
    {
        static byte[] Int(int value) => BitConverter.GetBytes(value);
        static byte[] Long(long value) => BitConverter.GetBytes(value);
        static IEnumerable<byte> Reals(params double[] values) => values.SelectMany(BitConverter.GetBytes);

        byte[] camera = [.. Int(1), .. Int(1), .. Long(64), .. Long(48), .. Reals(60, 60, 32, 24)];
        byte[] point = [.. Long(7), .. Reals(0, 0, 2), 9, 9, 9, .. Reals(0.1), .. Long(1), .. Int(1), .. Int(0)];
        byte[] image = [.. Int(1), .. Reals(1, 0, 0, 0, 0, 0, 0), .. Int(1), .. "000000.png\0"u8];
        byte[] keypoints = [.. Long(1), .. Reals(32, 24), .. Long(7)];
        workspace.Write("made/model/cameras.bin", [.. Long(1), .. camera]);
        workspace.Write("made/model/points3D.bin", [.. Long(1), .. point]);
        workspace.Write("made/model/images.bin", [.. Long(1), .. image, .. keypoints]);
    }
}
