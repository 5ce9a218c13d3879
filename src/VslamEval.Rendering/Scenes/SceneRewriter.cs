using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

/// <summary>The changes that make an ordinary scene stand still and show its files. They go into a scratch copy, never the user's files.</summary>
internal static partial class SceneRewriter
{
    /// <summary>The ending of the job's file that lists what <see cref="Note"/> noted.</summary>
    public const string Questions = "asked";

    public const string GammaMark = "VSLAMEVAL_Gamma";
    public const string RadiosityMark = "VSLAMEVAL_HasRadiosity";
    public const string PhotonMark = "VSLAMEVAL_HasPhotons";
    public const string WritesMark = "VSLAMEVAL_WRITES";
    public const string PhotonFile = "vslameval.ph";

    /// <summary>Goes before a scene whose questions are noted.</summary>
    public const string BeginNoting =
        $" #macro VSLAMEVAL_Exists(VSLAMEVAL_Name) #fopen VSLAMEVAL_Asked concat(\"vslameval-\", str(VSLAMEVAL_Job, 0, 0), \".{Questions}\") append"
        + " #write (VSLAMEVAL_Asked, VSLAMEVAL_Name, \"\\n\") #fclose VSLAMEVAL_Asked file_exists(VSLAMEVAL_Name) #end ";

    /// <summary>Goes after it, and prints the marks that it has set.</summary>
    public static string EndNoting =>
        string.Concat(
            ((string[])[GammaMark, RadiosityMark, PhotonMark]).Select(mark =>
                $" #ifdef ({mark}) #debug \"{mark}\\n\" #end\n"
            )
        );

    /// <summary>Where the first statement may go: POV-Ray wants <c>#version</c> before any other.</summary>
    public static int Start(SceneText source) =>
        VersionDirective().Match(source.Text, source.SkipSpace(0)) is { Success: true } match
            ? match.Index + match.Length
            : 0;

    /// <summary>We render poses as frames of an animation, or as tiles of one image; the scene must see a still picture of the camera's size.</summary>
    public static void Freeze(SceneText source, Spot spot, Camera camera)
    {
        if (
            spot.Text
            is "frame_number"
                or "initial_frame"
                or "final_frame"
                or "clock_on"
                or "clock_delta"
                or "now"
                or "image_width"
                or "image_height"
        )
        {
            source.Replace(
                spot.Token.Start,
                spot.Token.End,
                $"({spot.Text switch { "image_width" => camera.Width, "image_height" => camera.Height, _ => 0 }})"
            );
        }
    }

    /// <summary>Ends the parse where a file would be opened for writing. A macro that could write, and is never called, does no harm.</summary>
    public static void ForbidWriting(SceneText source, Spot spot)
    {
        if (Writes(spot))
        {
            source.Replace(spot.Token.Start, spot.Token.End, $" #error \"{WritesMark}\" ");
        }
    }

    public static bool Writes(Spot spot) =>
        spot.Text is "append" or "save_file" || (spot.Text == "write" && spot.Token.Before != '#');

    /// <summary>
    /// A file that is missing from the copy would make <c>file_exists</c> say no without an error, and so change the scene.
    /// Whether <c>assumed_gamma</c>, radiosity and photons are reached is noted too.
    /// </summary>
    public static void Note(SceneText source, Spot spot)
    {
        if (spot.Text is "file_exists" or "assumed_gamma")
        {
            source.Replace(
                spot.Token.Start,
                spot.Token.End,
                spot.Text == "file_exists" ? "VSLAMEVAL_Exists" : $"#declare {GammaMark} = 1; assumed_gamma"
            );
        }
        else if (EndsLighting(source, spot))
        {
            source.Insert(
                spot.Token.Start,
                $" #declare {(spot.Closed.Word == "photons" ? PhotonMark : RadiosityMark)} = 1; "
            );
        }
    }

    /// <summary>Takes out what POV-Ray draws at random for each ray, and lets <see cref="Lighting"/> keep its samples from one view to the next.</summary>
    public static void Steady(SceneText source, Spot spot)
    {
        var (start, end) = (spot.Token.Start, spot.Token.End);
        if (spot is { Text: "jitter", Parent: "light_source" })
        {
            source.Replace(start, end, "");
        }
        else if (spot is { Text: "crand" } or { Text: "jitter", Parent: "media" })
        {
            source.Insert(end, " 0 * ");
        }
        else if (
            spot is { Text: "method", Parent: "media" }
            && source.Text.AsSpan(source.SkipSpace(end)) is ['1', not (>= '0' and <= '9'), ..]
        )
        {
            source.Insert(end, " 2 * ");
        }
        else if (EndsLighting(source, spot))
        {
            source.Insert(
                start,
                spot.Closed.Word == "photons"
                    ? $" #ifdef (VSLAMEVAL_SavePhotons) save_file \"{PhotonFile}\" #end #ifdef (VSLAMEVAL_LoadPhotons) load_file \"{PhotonFile}\" #end "
                    : " #ifdef (VSLAMEVAL_LoadRadiosity) always_sample off pretrace_start 1 pretrace_end 1 #end "
            );
        }
    }

    // Objects have blocks of the same names. A scene that keeps its own photons is left to it.
    private static bool EndsLighting(SceneText source, Spot spot) =>
        spot.Closed.Word is "radiosity" or "photons"
        && source.Text.AsSpan(spot.Closed.Start..spot.Token.End) is var block
        && !OwnFile().IsMatch(block)
        && (spot.Parent == "global_settings" || (spot.Parent is null && Global().IsMatch(block)));

    [GeneratedRegex(@"\G#\s*version\s+(version|[\d.]+)[ \t]*;?")]
    private static partial Regex VersionDirective();

    [GeneratedRegex(@"^[^/]*\b(load|save)_file\b", RegexOptions.Multiline)]
    private static partial Regex OwnFile();

    [GeneratedRegex(@"\b(count|spacing|Rad_Settings)\b")]
    private static partial Regex Global();
}
