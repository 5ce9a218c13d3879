using VslamEval.Files;

namespace VslamEval.Rendering.Sequences;

/// <summary>What came of taking a sequence's folder over.</summary>
/// <param name="SharesParse">Whether the folder's views share parses, which its first render has decided.</param>
/// <param name="StaleFrames">How many frames of another setup had to go.</param>
/// <param name="HasVacatedFrames">Whether files were set aside that had passed for frames of this setup.</param>
/// <param name="Warnings">What was done about the user's files.</param>
internal sealed record Adoption(bool SharesParse, int StaleFrames, bool HasVacatedFrames, List<Warning> Warnings);
