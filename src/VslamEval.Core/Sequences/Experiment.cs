namespace VslamEval;

/// <summary>One run: a sequence, and how it is presented to a system.</summary>
/// <param name="Sequence">The sequence's folder.</param>
public sealed record Experiment(string Sequence)
{
    internal static readonly Bounds NoiseBounds = new(0, 255);

    /// <summary>The name of the system to run, if the experiment says.</summary>
    public string? System { get; init; }

    /// <summary>The standard deviation of the Gaussian noise added to each byte, in grey levels from 0 to 255.</summary>
    public double Noise { get; init; }

    /// <summary>The effects that come before that noise.</summary>
    public Sensor Sensor { get; init; } = new();

    /// <summary>Picks the noise, and the sensor's.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>An earlier log whose features are to be replayed.</summary>
    public string? Features { get; init; }

    /// <summary>The truth to hand over about those features. Their log must have been evaluated on the same sequence.</summary>
    public Oracle Oracle { get; init; }

    internal IReadOnlyList<Field> Settings { get; init; } = [];

    /// <summary>Reads an experiment file. A sequence's folder stands for an experiment without noise or parameters.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Experiment Load(string path)
    {
        if (Directory.Exists(path))
        {
            return new(path);
        }

        if (!File.Exists(path))
        {
            throw new Place(path).Error(
                "no such experiment file or sequence folder. Check the path, or make the sequence with `vslameval render`."
            );
        }

        if (Path.GetFileName(path) == VslamEval.Sequence.FileName && XmlInput.RootOf(path)?.Name == "sequence")
        {
            return new(new Place(path).Resolve("."));
        }

        var root = XmlInput
            .Load(path, "experiment")
            .Allow(["version", "sequence", "system", "noise", "seed", "features", "oracle"], ["parameter", "sensor"]);
        return new(root.FilePath("sequence"))
        {
            System = root.OptionalText("system"),
            Noise = root.Real("noise", NoiseBounds, 0),
            Sensor = new Sensor().With(root.Child("sensor")),
            Seed = root.Long("seed", fallback: 1),
            Features = root.Has("features") ? root.FilePath("features") : null,
            Oracle = OracleData.Parse(root),
            Settings = ReadParameters(root),
        };
    }

    /// <summary>The same experiment with one parameter set.</summary>
    public Experiment WithParameter(string name, string value) => WithParameter(new(name, value, new("parameter")));

    internal Experiment WithParameter(Field field) => this with { Settings = [.. Settings, field] };

    /// <summary>With absolute paths, so that the file works from anywhere.</summary>
    internal void Save(string path) => XmlOutput.Save(path, xml =>
        {
            xml.Start("experiment")
                .Set("version", 1)
                .Set("sequence", Path.GetFullPath(Sequence))
                .Set("system", System)
                .Set("noise", Noise)
                .Set("seed", Seed)
                .Set("features", Features is null ? null : Path.GetFullPath(Features))
                .Set("oracle", OracleData.Format(Oracle));
            Sensor.Write(xml);
            foreach (var (name, value) in new Parameters(Settings).Effective)
            {
                xml.Start("parameter").Set("name", name).Set("value", value).End();
            }

            xml.End();
        });

    internal static List<Field> ReadParameters(Element parent)
    {
        var fields = new List<Field>();
        foreach (var element in parent.ChildrenNamed("parameter"))
        {
            var name = element.Allow(["name", "value"]).Text("name");
            fields.Add(
                fields.Exists(field => field.Name == name)
                    ? throw element.Error($"the parameter \"{name}\" is set twice. Keep one of them.")
                    : new(name, element.OptionalText("value") ?? element.Text("value"), element.Place)
            );
        }

        return fields;
    }
}
