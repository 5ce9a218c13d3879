using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Sequences;

namespace VslamEval;

/// <summary>One run of a system: a sequence, and how it is presented to the system.</summary>
/// <remarks>
/// Make one in code or <see cref="Load"/> it from a file, and pass it to a <see cref="SequenceReader"/>. In a file only
/// <c>sequence</c> is required, and paths start at the file's folder:
/// <code><![CDATA[
/// <experiment version="1" sequence="../sequences/my-room" system="stereo-ekf" noise="2" seed="1">
///   <sensor vignetting="0.4"/>
///   <parameter name="matching" value="subpixel"/>
/// </experiment>
/// ]]></code>
/// </remarks>
/// <param name="Sequence">The sequence's folder.</param>
public sealed record Experiment(string Sequence)
{
    internal const long DefaultSeed = 1;

    /// <summary>The values that <see cref="Noise"/> may take, in grey levels.</summary>
    internal static readonly Bounds NoiseBounds = new(0, 255);

    /// <summary>The name of the system to run, or null if the experiment does not say.</summary>
    public string? System { get; init; }

    /// <summary>
    /// The standard deviation of the Gaussian noise that is added to each byte of each image, in grey levels from 0 to
    /// 255. The sum is rounded and clipped.
    /// </summary>
    public double Noise { get; init; }

    /// <summary>
    /// The sensor effects, which are applied before the <see cref="Noise"/>. By default there are none.
    /// </summary>
    public Sensor Sensor { get; init; } = new();

    /// <summary>The seed of the <see cref="Noise"/> and of the sensor's random effects; 1 by default.</summary>
    public long Seed { get; init; } = DefaultSeed;

    /// <summary>
    /// The path of an earlier log whose features are replayed as <see cref="Frame.Features"/>, so that two runs can be
    /// compared on the same points; or null.
    /// </summary>
    public string? Features { get; init; }

    /// <summary>
    /// The truth that the system gets about the replayed <see cref="Features"/>. Their log must have been evaluated on
    /// the same sequence.
    /// </summary>
    public Oracle Oracle { get; init; }

    /// <summary>
    /// A folder with the traced truth of the replayed <see cref="Features"/>, for a read-only log whose own evaluation
    /// lacks it. It lasts as long as the run.
    /// </summary>
    internal string? OracleTruth { get; init; }

    /// <summary>The system's parameters. Of two with the same name, the later one holds.</summary>
    internal IReadOnlyList<Field> ParameterFields { get; init; } = [];

    /// <summary>Reads an experiment file.</summary>
    /// <param name="path">
    /// The file. A sequence's folder, or its <c>sequence.xml</c>, stands for an experiment without noise or parameters.
    /// </param>
    /// <returns>The experiment. Its sequence has not been opened yet.</returns>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Experiment Load(string path)
    {
        if (Directory.Exists(path))
        {
            return new Experiment(path);
        }

        if (!File.Exists(path))
        {
            throw new Place(path).Error(
                "no such experiment file or sequence folder. "
                    + "Check the path, or make the sequence with `vslameval render`."
            );
        }

        if (IsSequenceFile(path))
        {
            var sequenceFolder = new Place(path).Resolve(".");
            return new Experiment(sequenceFolder);
        }

        return Read(XmlInput.Load(path, "experiment"));
    }

    /// <summary>Sets one of the system's <see cref="Parameters"/>, in the place of any earlier value.</summary>
    /// <param name="name">The parameter's name.</param>
    /// <param name="value">Its value, as text that could stand in an experiment file.</param>
    /// <returns>A copy of this experiment with the parameter set.</returns>
    public Experiment WithParameter(string name, string value) =>
        WithParameter(new Field(name, value, new Place("parameter")));

    /// <summary>Reads the <c>parameter</c> children of an element.</summary>
    internal static List<Field> ReadParameters(Element parent)
    {
        var fields = new List<Field>();
        var names = new HashSet<string>();
        foreach (var element in parent.ChildrenNamed("parameter"))
        {
            element.Allow(["name", "value"]);
            var name = element.Text("name");
            if (!names.Add(name))
            {
                throw element.Error($"the parameter \"{name}\" is set twice. Keep one of them.");
            }

            // The value may be empty, which Text would refuse. Text is there to report a missing one.
            var value = element.OptionalText("value") ?? element.Text("value");
            fields.Add(new Field(name, value, element.Place));
        }

        return fields;
    }

    internal Experiment WithParameter(Field field) => this with { ParameterFields = [.. ParameterFields, field] };

    /// <summary>Writes an experiment file. Its paths are absolute, so that it works from anywhere.</summary>
    internal void Save(string path) => XmlOutput.Save(path, Write);

    private static bool IsSequenceFile(string path) =>
        Path.GetFileName(path) == Sequences.Sequence.FileName && XmlInput.RootOf(path)?.Name == "sequence";

    private static Experiment Read(Element root)
    {
        root.Allow(
            ["version", "sequence", "system", "noise", "seed", "features", "oracle", "oracleTruth"],
            ["parameter", "sensor"]
        );
        return new Experiment(root.FilePath("sequence"))
        {
            System = root.OptionalText("system"),
            Noise = root.Real("noise", NoiseBounds, fallback: 0),
            Sensor = new Sensor().With(root.Child("sensor")),
            Seed = root.Long("seed", fallback: DefaultSeed),
            Features = root.Has("features") ? root.FilePath("features") : null,
            Oracle = OracleData.Parse(root),
            OracleTruth = root.Has("oracleTruth") ? root.FilePath("oracleTruth") : null,
            ParameterFields = ReadParameters(root),
        };
    }

    private void Write(XmlOutput xml)
    {
        xml.Start("experiment")
            .Set("version", 1)
            .Set("sequence", Path.GetFullPath(Sequence))
            .Set("system", System)
            .Set("noise", Noise)
            .Set("seed", Seed)
            .Set("features", Features is null ? null : Path.GetFullPath(Features))
            .Set("oracle", OracleData.Format(Oracle))
            .Set("oracleTruth", OracleTruth);
        Sensor.Write(xml);
        new Parameters(ParameterFields).Write(xml);
        xml.End();
    }
}
