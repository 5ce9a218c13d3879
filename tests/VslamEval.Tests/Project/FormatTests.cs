using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;
using VslamEval.Rendering;

namespace VslamEval.Tests.Project;

public sealed class FormatTests : IDisposable
{
    private static readonly string Version1 = Path.Combine(Sandbox.Checkout, "tests/fixtures/v1");

    private readonly Sandbox _box = new();

    [Fact]
    public async Task Files_stored_in_version_1_open_whole()
    {
        Paths
            .FilesBelow(Version1)
            .ForEach(name =>
                AtomicFile.Write(_box[name], stream => stream.Write(File.ReadAllBytes(Path.Combine(Version1, name))))
            );
        var setup = Setup.Load(_box["setup.xml"], new([]));
        using var reader = SequenceReader.Open(_box["experiment.xml"]);
        Assert.Equal((setup.Camera, 3, 7), (reader.Camera, reader.FrameCount, reader.Parameters.GetInt("count", 0)));
        var frame = reader.ReadFrame(0);
        Assert.Equal(3, frame.Features.Count);

        // A seed must give the same noise in every release.
        Assert.Equal("C9C881787D7C83C7CECECACB", Convert.ToHexString(frame.Right!.Pixels.AsSpan(0, 12)));

        var summary = await _box.JsonAsync("evaluate", "log", "--align", "none");
        Assert.Equal(0.01, summary.Number("trajectory.ate.rmse"), 1e-9);
        Assert.Equal(0, summary.Number("finalTrajectory.ate.rmse"), 1e-9);
        Assert.Equal(0.5, summary.Number("measurements.error.mean"), 1e-6);
        Assert.Equal((3, 0.02), (summary.Number("map.landmarks"), summary.Number("timing.seconds.median")));
        Assert.Equal(0, summary.Number("map.error.max"), 1e-6);
        Assert.Contains("searchArea", _box.Read("log/evaluation/plots/value-00.svg"));
        Assert.DoesNotContain("truth-changed", summary.WarningCodes());

        var mono = await _box.JsonAsync("evaluate", "mono-log", "--only", "summary");
        Assert.Equal(
            (1, 1, 1),
            (
                mono.Number("map.landmarks"),
                mono.Number("map.unbounded"),
                mono.Number("motion.confusion.general.general")
            )
        );
        var plan = VslamEval.Studies.FloorPlanXml.Load(_box["world.xml"]);
        Assert.Equal(
            (5, 11, new(3.75, 2), Math.PI / 2, 8),
            (
                plan.Walls.Count,
                plan.Tags.Count,
                plan.Tags.Single(tag => tag.Id == 100).Position,
                plan.Start.Heading,
                plan.Robot.Range
            )
        );

        await File.AppendAllTextAsync(_box["sequence/truth/scene/wall.pov"], "sphere { 3 * z, 1 }");
        Assert.Contains("truth-changed", (await _box.JsonAsync("evaluate", "log")).WarningCodes());
    }

    [Fact]
    public void Bundled_files_fixtures_and_what_we_write_today_follow_the_schemas()
    {
        using var reader = SequenceReader.Open(MadeSequence.Still(_box["s"], 2).Folder);
        using (var log = LogWriter.Create(_box["log"], "s", reader))
        {
            log.BeginFrame(0);
            log.LogPose(Pose.Identity, new double[21]);
            log.EndFrame();
            log.LogFinalPose(0, Pose.Identity, 0);
        }

        string[] folders = [Repository.Bundled, Version1, Path.Combine(Sandbox.Checkout, "scripts"), _box.Root];
        var files = folders
            .SelectMany(folder => Directory.GetFiles(folder, "*.xml", SearchOption.AllDirectories))
            .Where(file => XmlInput.RootOf(file)?.Name != "render")
            .ToList();
        Assert.InRange(files.Count, 20, 200);
        Assert.All(files, Validate);
        Assert.Throws<XmlSchemaValidationException>(() => Validate(_box.Write("wrong.xml", "<camera widht=\"1\"/>")));
    }

    [Fact]
    public void Every_bundled_setup_loads()
    {
        var repository = new Repository([Repository.Bundled]);
        Assert.All(repository.List(ItemKind.Setup), item =>
            Assert.Equal(item.Key, Setup.Load(item.Value, repository).Name)
        );
        Assert.Contains("cube-loop", repository.List(ItemKind.Setup).Keys);
    }

    [Fact]
    public void The_loop_faces_along_its_motion_and_overlaps_its_start()
    {
        var keyframes = TrajectoryXml
            .Load(Path.Combine(Repository.Bundled, "trajectories/handheld-loop.xml"))
            .Keyframes.Select(keyframe => keyframe.WorldFromCamera)
            .ToList();
        Assert.All(keyframes.Zip(keyframes.Skip(10)).Skip(10), pair =>
            Assert.InRange(
                (pair.Second.Translation - pair.First.Translation)
                    .Normalized()
                    .Dot(pair.First.Rotation * Vector3d.UnitZ),
                0.9,
                1
            )
        );
        Assert.InRange(keyframes[^40..^15].Min(pose => (pose.Translation - keyframes[0].Translation).Length), 0, 0.1);
    }

    public void Dispose() => _box.Dispose();

    private static void Validate(string file)
    {
        var document = XDocument.Load(file);
        var schemas = new XmlSchemaSet { XmlResolver = XmlResolver.FileSystemResolver };
        schemas.Add(null, Path.Combine(Repository.Bundled, "schemas", document.Root!.Name + ".xsd"));
        document.Validate(schemas, null);
    }
}
