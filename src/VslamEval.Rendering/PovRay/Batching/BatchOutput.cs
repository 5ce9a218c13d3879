using System.Runtime.ExceptionServices;

namespace VslamEval.Rendering.PovRay.Batching;

/// <summary>Reads the views of one POV-Ray process from its standard output, and hands them to a sink.</summary>
internal sealed class BatchOutput(BatchLayout layout, ViewSink sink, CancellationToken cancellation) : IDisposable
{
    /// <summary>Rendering counts for this share of the progress. The rest comes when the views are read.</summary>
    private const double ShareOfRendering = 0.95;

    private readonly CancellationTokenSource _abort = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly Lock _progressLock = new();
    private double _reportedViews;
    private int _readViews;
    private ExceptionDispatchInfo? _failure;

    /// <summary>
    /// The token with which to run the process. CliWrap waits for a process before it looks at the pipe, so a failure
    /// here, such as an image that cannot be stored, must end the process itself.
    /// </summary>
    public CancellationToken Abort => _abort.Token;

    public bool HasAllViews => _readViews == layout.ViewCount;

    public async Task ReadAsync(Stream stream, CancellationToken pipeCancellation)
    {
        try
        {
            while (!HasAllViews && await ReadViewAsync(stream, pipeCancellation))
            {
                sink.ViewRead();
                _readViews++;
                Report(_readViews);
            }

            // POV-Ray still has to get rid of the unused rows below the last tile.
            await stream.CopyToAsync(Stream.Null, pipeCancellation);
        }
        catch (Exception failure)
            when (failure is not OperationCanceledException || !pipeCancellation.IsCancellationRequested)
        {
            _failure = ExceptionDispatchInfo.Capture(failure);
            await _abort.CancelAsync();
        }
    }

    public void ReportShareRendered(double share) => Report(ShareOfRendering * share * layout.ViewCount);

    /// <summary>Throws what has made <see cref="ReadAsync"/> give up, if anything has.</summary>
    public void ThrowIfFailed() => _failure?.Throw();

    public void Dispose() => _abort.Dispose();

    /// <summary>Returns false if the stream has ended.</summary>
    private async Task<bool> ReadViewAsync(Stream stream, CancellationToken pipeCancellation)
    {
        var startsImage = _readViews % layout.ViewsPerImage == 0;
        if (startsImage && !await sink.Reader.ReadHeaderAsync(stream, layout.ImageHeight, pipeCancellation))
        {
            return false;
        }

        return await sink.Reader.ReadTileAsync(stream, pipeCancellation);
    }

    /// <summary>Both of the process's pipes report, so the sink gets only what is beyond the highest so far.</summary>
    private void Report(double doneViews)
    {
        lock (_progressLock)
        {
            sink.Progress(Math.Max(0, doneViews - _reportedViews));
            _reportedViews = Math.Max(_reportedViews, doneViews);
        }
    }
}
