using VslamEval.Calibrations;
using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Summary;
using VslamEval.Experiments.Batches;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Logs;
using VslamEval.Processes;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Steps;
using VslamEval.Studies.Worlds;
using VslamEval.Tests.Calibrations;
using static VslamEval.Tests.Fuzzing.FuzzTarget;

namespace VslamEval.Tests.Fuzzing;

/// <summary>Every parser of ours that reads what a user can edit. A new format gets its line here.</summary>
internal static class FuzzTargets
{
    private const string Score = "score ./files/truth.txt FILE";
    private const string ScoreClean = "score ./files/truth.txt ./files/clean.txt";
    private const string SmallCamera = "--camera ./files/camera.xml --out OUT";

    // The costs of the commands that write images, and that evaluate or track.
    private const int Importing = 5;
    private const int Evaluating = 10;

    private static readonly Repository Bundled = new([Repository.Bundled]);

    public static IReadOnlyList<FuzzTarget> All { get; } =
    [.. Trajectories(), .. Recordings(), .. Cameras(), .. Images(), .. Models(), .. OurFiles(), .. Options()];

    private static FuzzTarget[] Trajectories() =>
        [
            Command("TUM poses", "files/clean.txt", Score),
            Command("TUM truth", "files/truth.txt", $"{ScoreClean} --align sim3"),
            Command("VINS poses", "files/vins-w-first/vins_result_loop.csv", Score),
            Command("named columns", "files/named-columns-unknown/units.csv", Score),
            Command("ROS 1 CSV", "files/ros-tf-receive-time/tf.csv", Score),
            Command("ROS 2 CSV", "files/split-stamps/ros2.csv", Score),
            Command("matrix rows", "files/replica-render-axes/traj.txt", "score FILE FILE"),
            Command("matrix blocks", "files/matrix-blocks/plain.txt", "score FILE FILE"),
            Command("Redwood log", "files/matrix-blocks/trajectory.log", "score FILE FILE"),
            Command(
                "TartanAir poses",
                "files/tartanair-import-axes/pose_left.txt",
                "score FILE FILE --format tartanair --truth-format tartanair"
            ),
            Command(
                "Euler angles",
                "files/other-column-layouts/roll-pitch-yaw.txt",
                $"{Score} --columns t,x,y,z,roll,pitch,yaw"
            ),
            Command("positions alone", "files/position-only-truth/xyz.txt", "score FILE ./files/clean.txt"),
            Command(
                "latitude and longitude",
                "reports/latitude-longitude/truth.txt",
                "score FILE ./reports/latitude-longitude/estimate.txt"
            ),
            Command(
                "grouped stamps",
                "reports/grouped-stamps/commas.csv",
                "score ./reports/grouped-stamps/truth.txt FILE"
            ),
            Command("g2o graph", "reports/result-files/graph.g2o", "score ./reports/result-files/truth.txt FILE"),
            Command(
                "transforms.json",
                "reports/result-files/transforms.json",
                "score ./reports/result-files/truth.txt FILE"
            ),
            Command("COLMAP poses", "reports/result-files/images.txt", "score ./reports/result-files/truth.txt FILE"),
            Command("XML trajectory", "made/trajectory.xml", "score ./files/truth-from-zero.txt FILE"),
            Command(
                "times of poses",
                "files/times.txt",
                "score ./files/truth.txt ./files/matrix-blocks/plain.txt --times FILE"
            ),
            Command(
                "dates",
                "files/date-times/timestamps.txt",
                "score ./files/matrix-blocks/plain.txt ./files/matrix-blocks/plain.txt --truth-times FILE --times FILE"
            ),
            Command(
                "split stamps",
                "files/split-stamps/times.txt",
                "score ./files/truth.txt ./files/matrix-blocks/plain.txt --times FILE"
            ),
            Command(
                "poses into a log",
                "files/clean.txt",
                "import trajectory FILE --sequence ./made/sequence --out OUT"
            ) with
            {
                Cost = Importing,
            },
        ];

    private static IEnumerable<FuzzTarget> Recordings()
    {
        const string Euroc = "reports/euroc-marker-frame/vicon";
        const string Pair = "reports/euroc-eyes-microseconds-apart/set";
        const string Icl = "reports/icl-nuim-folder/set";
        const string SevenScenes = "files/depth-images-as-frames/seven-scenes";
        const string Tum = "files/image-list-text-columns/associations";
        const string ImportEuroc = $"import euroc ./{Euroc} --truth ./{Euroc}/mav0/vicon0/data.csv --out OUT";
        FuzzTarget[] targets =
        [
            Command("EuRoC images", $"{Euroc}/mav0/cam0/data.csv", ImportEuroc),
            Command("EuRoC truth", $"{Euroc}/mav0/vicon0/data.csv", ImportEuroc),
            Command("EuRoC camera", $"{Euroc}/mav0/cam0/sensor.yaml", ImportEuroc),
            Command("EuRoC marker", $"{Euroc}/mav0/vicon0/sensor.yaml", ImportEuroc),
            Command("KITTI calibration", "made/kitti/calib.txt", "import kitti ./made/kitti --out OUT"),
            Command("KITTI poses", "made/kitti/poses.txt", "import kitti ./made/kitti --out OUT"),
            Command("EuRoC right camera", $"{Pair}/mav0/cam1/sensor.yaml", $"import euroc ./{Pair} --out OUT"),
            Command("EuRoC right images", $"{Pair}/mav0/cam1/data.csv", $"import euroc ./{Pair} --out OUT"),
            Command("TUM images", $"{Tum}/rgb.txt", $"import tum ./{Tum} {SmallCamera}"),
            Command("TUM depth list", "made/rgbd/depth.txt", $"import tum ./made/rgbd {SmallCamera}"),
            Command("depth image", "made/rgbd/depth0.png", $"import tum ./made/rgbd {SmallCamera}"),
            Command("ICL-NUIM images", $"{Icl}/associations.txt", $"import tum ./{Icl} {SmallCamera}"),
            Command("ICL-NUIM truth", $"{Icl}/room.gt.freiburg", $"import tum ./{Icl} {SmallCamera}"),
            Command(
                "7-Scenes pose",
                $"{SevenScenes}/frame-000001.pose.txt",
                $"import images ./{SevenScenes} {SmallCamera}"
            ),
            Command(
                "times of images",
                "made/two-times.txt",
                $"import images ./made/kitti/image_0 --times FILE {SmallCamera}"
            ),
            Command(
                "numbered truth",
                "files/frame-numbered-truth/cam0_to_world.txt",
                $"import images ./made/kitti/image_0 --truth FILE {SmallCamera}"
            ),
            Command(
                "pair to rectify",
                "made/KalibrPair",
                "import images ./made/left --right ./made/right --camera FILE --out OUT"
            ),
        ];
        return targets.Select(target => target with { Cost = Importing });
    }

    private static IEnumerable<FuzzTarget> Cameras()
    {
        foreach (var name in MadeCalibrations.Names.Append("camera.xml"))
        {
            yield return Reader($"camera: {name}", $"made/{name}", ReadCameras);
        }

        yield return Command("extrinsic file", "made/Kalibr", $"{ScoreClean} --truth-extrinsic FILE");
    }

    private static FuzzTarget[] Images() =>
        [
            Reader("PNG", "v1/sequence/images/000000.png", ReadImage),
            Reader("16-bit PNG", "files/depth-images-as-frames/replica/depth000000.png", ReadImage),
            Reader("JPEG", "made/turned.jpg", ReadImage),
            Reader("binary PGM", "made/binary.pgm", ReadImage),
            Reader("plain PPM", "made/plain.ppm", ReadImage),
            Reader("PFM", "made/depth.pfm", path => DepthFile.Read(path, FuzzSeeds.SmallCamera)),
        ];

    private static IEnumerable<FuzzTarget> Models()
    {
        const string Problems = "reports/bal-other-conventions";
        yield return Command("BAL", $"{Problems}/plain.txt", "adjust FILE --iterations 2 --jobs 1");
        yield return Command("Bundler", $"{Problems}/bundle.out", "adjust FILE --iterations 2 --jobs 1");

        foreach (
            var (model, extension) in new[]
            {
                ("reports/colmap-keypoints-rescaled/plain", "txt"),
                ("made/model", "bin"),
            }
        )
        {
            var import = $"import colmap ./{model} --sequence ./made/wide-sequence --out OUT";
            foreach (var part in (string[])["cameras", "images", "points3D"])
            {
                yield return Command($"COLMAP {part}.{extension}", $"{model}/{part}.{extension}", import) with
                {
                    Cost = Importing,
                };
            }
        }
    }

    private static FuzzTarget[] OurFiles() =>
        [
            Reader("setup", "v1/setup.xml", path => Setup.Load(path, Bundled)),
            Reader("setup with sources", "made/placed.xml", path => Setup.Load(path, Bundled)),
            Reader("poses of a setup", "files/truth.txt", path =>
                Setup.Load(Beside(path, "../made/placed.xml"), Bundled)
            ),
            Reader("POV-Ray source", "room/room.pov", RewriteScene),
            Reader("experiment", "made/experiment.xml", ReadFrames),
            Reader("sequence", "v1/sequence/sequence.xml", ReadFrames),
            Reader("render stamp", "v1/sequence/render.xml", path =>
                new RenderStamp(Path.GetDirectoryName(path)!).LoadFileList()
            ),
            Reader("batch", "made/batch.xml", path =>
                BatchPlanner.Plan(path, Bundled, Beside(path, "../out"), Beside(path, "../out/s"))
            ),
            Reader("world", "v1/world.xml", path => FloorPlanXml.Load(path)),
            Reader("world with commas", "files/world-comma-pairs/outline.xml", path => FloorPlanXml.Load(path)),
            Reader("stereo log", "v1/log/log.xml", ReadLog),
            Reader("process record", "made/run/process.xml", path => ProcessRecord.Load(Path.GetDirectoryName(path)!)),
            Reader("mark of a batch", "made/run/batch-run.xml", path => BatchMark.Load(Path.GetDirectoryName(path)!)),
            Command("journal of a study", "made/study/trials.dat", FuzzSeeds.Study) with
            {
                Cost = Evaluating,
            },
            Reader("step", "steps/drift.step.xml", path => UserStep.LoadAll(Path.GetDirectoryName(path)!)),
            Reader("JSON of a step", "made/figure.json", ReadJsonOfStep),
            Reader("data file", "made/table.dat", path => _ = DataFile.Read(path, "time", "error").Count()),
            Evaluation("monocular log", "v1/mono-log/log.xml", "./v1/mono-log --sequence ./made/wide-sequence"),
            Evaluation("imported log", "made/log/log.xml", "./made/log"),
            Evaluation("stored truth", "made/sequence/truth/trajectory.xml", "./made/log"),
            Evaluation("stored summary", "made/log/evaluation/summary.json", "./made/log"),
            Evaluation("record of steps", $"made/log/evaluation/{LogFolder.StepRecordsFileName}", "./made/log"),
            Command(
                "list of written files",
                "made/rewritten/.vslameval-files.xml",
                "import images ./made/left --camera ./made/camera.xml --out ./made/rewritten"
            ) with
            {
                Cost = Importing,
            },
        ];

    private static FuzzTarget[] Options() =>
        [
            Command("--columns", "made/columns", $"{ScoreClean} --columns TEXT"),
            Command("--require", "made/requirement", $"{ScoreClean} --require TEXT"),
            Command("--extrinsic", "made/extrinsic", $"{ScoreClean} --extrinsic TEXT"),
            Command("--length-unit", "made/unit", $"{ScoreClean} --length-unit TEXT"),
            Command("--offset", "made/offset", $"{ScoreClean} --offset TEXT"),
            Command("--max-diff", "made/offset", $"{ScoreClean} --max-diff TEXT"),
            Command("--time-factor", "made/factor", $"{ScoreClean} --time-factor TEXT"),
            Command("--rpe", "made/rpe", $"{ScoreClean} --rpe TEXT"),
            Command(
                "--principal-point",
                "made/principal-point",
                "adjust ./reports/bal-other-conventions/corner-origin.txt --iterations 1 --principal-point TEXT"
            ),
            Command("--sensor", "made/sensor", "export ./v1/sequence --format kitti --sensor TEXT --out OUT") with
            {
                Cost = Importing,
            },
            Command("--set", "made/models", "run ./made/wide-sequence --system imm-ekf --set TEXT --out OUT") with
            {
                Cost = Evaluating,
            },
        ];

    private static FuzzTarget Evaluation(string name, string file, string log) =>
        Command(name, file, $"evaluate {log} --only summary") with
        {
            Cost = Evaluating,
        };

    private static string Beside(string path, string name) => Path.GetFullPath(name, Path.GetDirectoryName(path)!);

    private static void ReadCameras(string path)
    {
        var file = CameraFile.Load(path);

        // The depth scale is checked only when it is read.
        _ = file.DepthScale;
        if (file.IsStereo)
        {
            _ = file.ReadPair(() => new ImageSize(64, 48), warn: _ => { }).Rectified;
        }
        else
        {
            file.ReadFirst(() => new ImageSize(64, 48), warn: _ => { });
        }
    }

    /// <summary>A user's camera gives the size that an image may have, and nobody's is large here.</summary>
    private static void ReadImage(string path)
    {
        const int MaxSide = 512;

        var (width, height) = ImageFile.ReadHeader(path).Size(isTurnedUpright: true);
        ImageFile.Read(path, Math.Min(width, MaxSide), Math.Min(height, MaxSide), 1, PixelFormat.Rgb, true);
    }

    private static void ReadFrames(string path)
    {
        using var reader = SequenceReader.Open(path);
        _ = reader.ReadFrames().Count();
    }

    private static void ReadLog(string path)
    {
        using var log = LogReader.Open(path);
        _ = log.ReadFrames().Count();
    }

    /// <summary>A step's faulty output is that program's failure, which has exit code 1 and its own message.</summary>
    private static void ReadJsonOfStep(string path)
    {
        try
        {
            UserJson.Load(path)?.ToJsonString();
        }
        catch (ToolException failure)
        {
            throw new InputException(failure.Message, failure);
        }
    }

    private static void RewriteScene(string path)
    {
        foreach (var purpose in (StagePurpose[])[StagePurpose.Rays, StagePurpose.Depth])
        {
            if (SceneText.Read(path) is { } scene)
            {
                var rewriter = new SceneRewriter(purpose, FuzzSeeds.SmallCamera, isTrusted: false);
                rewriter.RewriteMainFile(scene, declarations: [], isStandardInclude: false);
                scene.Save(Beside(path, "rewritten.inc"));
            }
        }
    }
}
