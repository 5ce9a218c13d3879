namespace VslamEval.Slam.Systems;

/// <summary>A running SLAM system.</summary>
internal interface ITracker
{
    /// <summary>Takes the next frame, and logs into the log's open frame.</summary>
    void Track(Frame frame, LogWriter log);

    /// <summary>Is called after the last frame, when the log has no frame open.</summary>
    void Finish(LogWriter log, CancellationToken cancellation) { }
}
