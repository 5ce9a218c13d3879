namespace VslamEval.Files;

/// <summary>Identifies the running VslamEval.</summary>
internal static class Product
{
    /// <summary>The version of the release, as MAJOR.MINOR.PATCH.</summary>
    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(fieldCount: 3);

    /// <summary>A fingerprint of the tool's code, for cached results: any rebuild may change a result.</summary>
    public static string Build => field ??= HashAssemblies();

    private static string HashAssemblies()
    {
        var assemblies = Directory.GetFiles(AppContext.BaseDirectory, "VslamEval.*.dll");
        var hashes = assemblies.Order(StringComparer.Ordinal).Select(ContentHash.OfFile);
        return ContentHash.Of(hashes);
    }
}
