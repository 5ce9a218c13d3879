namespace VslamEval.Rendering;

/// <summary>For <c>blurSamples="auto"</c>: how many views each frame needs for no point to step by a pixel between two of them.</summary>
internal static class BlurSamples
{
    private const int Columns = 33;
    private const int Rows = 25;
    private const int Stretches = 4;

    // For what lies between the rays, and for changes of speed within a stretch.
    private const double Allowance = 1.1;

    /// <summary>By tracing a grid of rays in each eye, and following what they hit through the shutter interval.</summary>
    public static async Task<Dictionary<int, int>> MeasureAsync(
        Setup setup,
        IReadOnlyList<int> frames,
        RayTracer tracer,
        Action<string> notice,
        CancellationToken cancellation
    )
    {
        var (camera, lens, samples) = (setup.MovingCamera, setup.Camera, new Dictionary<int, int>());
        var grid = Enumerable
            .Range(0, Columns * Rows)
            .Select(i => new Pixel(
                i % Columns * (lens.Width - 1.0) / (Columns - 1),
                i / Columns * (lens.Height - 1.0) / (Rows - 1)
            ))
            .Select(pixel => (pixel.V, Ray: lens.RayOf(pixel)))
            .Where(node => node.Ray is not null)
            .ToList();
        foreach (var batch in frames.Chunk(4 * RayTracer.BatchSize / (lens.Eyes * Columns * Rows)))
        {
            var probes = batch
                .SelectMany(frame =>
                    View.Of(lens, setup.FrameTime(frame), 1)
                        .SelectMany(view =>
                            grid.Select(node =>
                                (
                                    Frame: frame,
                                    View: view,
                                    Ray: view.Along(
                                        camera.WorldFromEye(view.Time, node.V, view.Eye),
                                        lens,
                                        node.Ray!.Value
                                    )
                                )
                            )
                        )
                )
                .ToList();
            var hits = await tracer.TraceAsync(probes.ConvertAll(probe => probe.Ray), cancellation);
            foreach (var ((frame, view, ray), hit) in probes.Zip(hits))
            {
                var point = hit?.Point ?? ray.Origin + 1e9 * ray.Direction;
                Pixel?[] streak =
                [
                    .. Enumerable
                        .Range(0, Stretches + 1)
                        .Select(k =>
                            camera.Project(
                                view.Time.Plus(((double)k / Stretches - 0.5) * lens.Shutter),
                                point,
                                view.Eye
                            )
                        ),
                ];
                var fastest = streak
                    .Zip(streak[1..], (from, to) =>
                        from is var (u, v) && to is var (nextU, nextV) ? double.Hypot(nextU - u, nextV - v) : 0
                    )
                    .Max();
                samples[frame] = Math.Max(
                    samples.GetValueOrDefault(frame),
                    (int)Math.Min(Allowance * Stretches * fastest, RenderOptions.MaxSamples) + 1
                );
            }
        }

        if (samples.Values.Count(count => count > RenderOptions.MaxSamples) is > 0 and var capped)
        {
            notice(
                $"blur-steps: {capped} frames would need more than the limit of {RenderOptions.MaxSamples} blur samples, so their steps are longer than a pixel. Shorten the shutter."
            );
        }

        return samples.ToDictionary(
            entry => entry.Key,
            entry => Math.Clamp(entry.Value, setup.Options.LeastSamples(lens), RenderOptions.MaxSamples)
        );
    }
}
