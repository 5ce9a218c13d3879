using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Imaging;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Sequences;

/// <summary>Writes finished images into a sequence's folder. A file appears there only when it is whole.</summary>
/// <param name="folder">The sequence's folder.</param>
/// <param name="identity">What the images show.</param>
/// <param name="camera">The camera that took them.</param>
/// <param name="draftFolder">Scratch space for the files while they are written.</param>
internal sealed class FrameStore(SequenceFolder folder, RenderIdentity identity, Camera camera, string draftFolder)
{
    public void StoreColour(int frame, FrameImage image)
    {
        // The lighting is gathered before the first image is rendered.
        folder.RecordLighting();
        Store(Sequence.ImageName(frame), stream => PngWriter.Write(stream, image));
    }

    public void StoreDepth(int frame, float[] depth) =>
        Store(Sequence.DepthName(frame), stream => DepthFile.Write(stream, camera, depth));

    /// <summary>Writes <c>sequence.xml</c>, which marks the sequence as whole. Call it inside the gate.</summary>
    public void StoreSequence(Sequence sequence)
    {
        var text = XmlOutput.ToText(xml => SequenceXml.Write(xml, sequence));
        Store(Sequence.FileName, stream => stream.Write(TextFile.Utf8.GetBytes(text)));
        folder.CloseLedger(identity);
    }

    private void Store(string name, Action<Stream> write)
    {
        void Admit(string draft)
        {
            // This is the last moment before the file moves into the folder.
            folder.Require(identity);
            folder.Admit(name, draft);
        }

        AtomicFile.Write(folder.PathOf(name), write, draftFolder, beforeMove: Admit);
    }
}
