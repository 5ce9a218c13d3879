namespace VslamEval.Sequences;

/// <summary>The truth that the oracle gives with one frame.</summary>
/// <param name="Normals">The <see cref="Frame.TrueNormals"/>.</param>
/// <param name="Measurements">The <see cref="Frame.IdealMeasurements"/>.</param>
internal sealed record OracleFrame(Dictionary<long, Vector3d> Normals, List<Measurement> Measurements);
