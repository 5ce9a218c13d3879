namespace VslamEval;

internal static class Product
{
    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(3);

    /// <summary>A fingerprint of the tool's code: any rebuild may change a result.</summary>
    public static string Build =>
        field ??= ContentHash.Of(
            Directory
                .GetFiles(AppContext.BaseDirectory, "VslamEval.*.dll")
                .Order(StringComparer.Ordinal)
                .Select(ContentHash.OfFile)
        );
}
