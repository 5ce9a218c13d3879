using System.Collections.Concurrent;

namespace VslamEval.Native.Exports;

/// <summary>What stands behind a <c>vslameval_reader</c>: the reader, its place, and the strings it has lent.</summary>
internal sealed class OpenReader(SequenceReader reader)
{
    private readonly IEnumerator<Frame> _frames = reader.ReadFrames().GetEnumerator();
    private readonly ConcurrentDictionary<string, byte[]> _lentTexts = [];
    private Exception? _failure;

    public SequenceReader Reader => reader;

    public static OpenReader Of(nint handle) => Handles.Find<OpenReader>(handle, "reader");

    /// <summary>Gives a C string that holds until the reader is closed.</summary>
    public nint Lend(string text)
    {
        var pinned = _lentTexts.GetOrAdd(text, PinnedText.Of);
        return PinnedText.AddressOf(pinned);
    }

    /// <summary>Gives the next frame, or null at the end.</summary>
    public Frame? NextFrame()
    {
        // After a bad image it keeps failing: an enumerator that has thrown would go on to report an ordinary end.
        if (_failure is not null)
        {
            throw _failure;
        }

        try
        {
            return _frames.MoveNext() ? _frames.Current : null;
        }
        catch (Exception failure)
        {
            _failure = failure;
            throw;
        }
    }
}
