using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Rendering.Setups;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Worlds;
using VslamEval.Trajectories;

namespace VslamEval.Tests.Project;

/// <summary>The stored formats: the fixtures of each version, the schemas, and the bundled files.</summary>
public sealed class FormatTests : IDisposable
{
    private static readonly string Version1 = Path.Combine(Sandbox.Checkout, "tests/fixtures/v1");

    private readonly Sandbox _box = new();

    [Fact]
    public async Task Files_stored_in_version_1_open_whole()
    {
        _box.CopyFixture("v1");

        CheckSetupAndExperiment();
        await CheckStereoLogAsync();
        await CheckMonocularLogAsync();
        CheckWorld();

        // The stored hashes are still understood, so an edit of the stored scene is noticed.
        await File.AppendAllTextAsync(_box["sequence/truth/scene/wall.pov"], "sphere { 3 * z, 1 }");
        var afterEdit = await _box.JsonAsync("evaluate", "log");
        Assert.Contains("truth-changed", afterEdit.WarningCodes());
    }

    [Fact]
    public void Bundled_files_fixtures_and_what_we_write_today_follow_the_schemas()
    {
        using var reader = SequenceReader.Open(MadeSequence.Still(_box["s"], frames: 2).Folder);
        using (var log = LogWriter.Create(_box["log"], "s", reader))
        {
            log.BeginFrame(0);
            log.LogPose(Pose.Identity, new double[21]);
            log.EndFrame();
            log.LogFinalPose(0, Pose.Identity, map: 0);
        }

        // render.xml is the renderer's own record, which no user edits, and has no schema.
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
        var setups = repository.List(ItemKind.Setup);

        Assert.Contains("cube-loop", setups.Keys);
        foreach (var (name, file) in setups)
        {
            Assert.Equal(name, Setup.Load(file, repository).Name);
        }
    }

    [Fact]
    public void The_loop_faces_along_its_motion_and_overlaps_its_start()
    {
        var trajectory = TrajectoryXml.Load(Path.Combine(Repository.Bundled, "trajectories/handheld-loop.xml"));
        var poses = trajectory.Keyframes.Select(keyframe => keyframe.WorldFromCamera).ToList();

        // Over ten keyframes the hand's tremor averages out. In the first ten the camera has hardly begun to move.
        const int Stride = 10;
        for (var i = Stride; i + Stride < poses.Count; i++)
        {
            var motion = (poses[i + Stride].Translation - poses[i].Translation).Normalized();
            var opticalAxis = poses[i].Rotation * Vector3d.UnitZ;
            Assert.InRange(motion.Dot(opticalAxis), 0.9, 1);
        }

        var start = poses[0].Translation;
        var closestReturn = poses[^40..^15].Min(pose => (pose.Translation - start).Length);
        Assert.InRange(closestReturn, 0, 0.1);
    }

    public void Dispose() => _box.Dispose();

    private static void Validate(string file)
    {
        var document = XDocument.Load(file);
        var schemaFile = Path.Combine(Repository.Bundled, "schemas", document.Root!.Name + ".xsd");
        var schemas = new XmlSchemaSet { XmlResolver = XmlResolver.FileSystemResolver };
        schemas.Add(targetNamespace: null, schemaFile);
        document.Validate(schemas, validationEventHandler: null);
    }

    private void CheckSetupAndExperiment()
    {
        var setup = Setup.Load(_box["setup.xml"], new Repository([]));
        using var reader = SequenceReader.Open(_box["experiment.xml"]);
        Assert.Equal(setup.Camera, reader.Camera);
        Assert.Equal(3, reader.FrameCount);
        Assert.Equal(7, reader.Parameters.GetInt("count", 0));

        var frame = reader.ReadFrame(0);
        Assert.Equal(3, frame.Features.Count);

        // A seed must give the same noise in every release.
        Assert.Equal("C9C881787D7C83C7CECECACB", Convert.ToHexString(frame.Right!.Pixels.AsSpan(0, 12)));
    }

    /// <summary>The log's live poses are 1 cm too high, and both of its measurements are half a pixel off.</summary>
    private async Task CheckStereoLogAsync()
    {
        var summary = await _box.JsonAsync("evaluate", "log", "--align", "none");
        Assert.Equal(0.01, summary.Number("trajectory.ate.rmse"), 1e-9);
        Assert.Equal(0, summary.Number("finalTrajectory.ate.rmse"), 1e-9);
        Assert.Equal(0.5, summary.Number("measurements.error.mean"), 1e-6);
        Assert.Equal(3, summary.Number("map.landmarks"));
        Assert.Equal(0, summary.Number("map.error.max"), 1e-6);
        Assert.Equal(0.02, summary.Number("timing.seconds.median"));
        Assert.Contains("searchArea", _box.Read("log/evaluation/plots/value-00.svg"));
        Assert.DoesNotContain("truth-changed", summary.WarningCodes());
    }

    private async Task CheckMonocularLogAsync()
    {
        var summary = await _box.JsonAsync("evaluate", "mono-log", "--only", "summary");
        Assert.Equal(1, summary.Number("map.landmarks"));
        Assert.Equal(1, summary.Number("map.unbounded"));
        Assert.Equal(1, summary.Number("motion.confusion.general.general"));
    }

    private void CheckWorld()
    {
        var plan = FloorPlanXml.Load(_box["world.xml"]);
        Assert.Equal(5, plan.Walls.Count);
        Assert.Equal(11, plan.Tags.Count);
        Assert.Equal(new Point2(3.75, 2), plan.Tags.Single(tag => tag.Id == 100).Position);
        Assert.Equal(Math.PI / 2, plan.Start.Heading);
        Assert.Equal(8, plan.Robot.Range);
    }
}
