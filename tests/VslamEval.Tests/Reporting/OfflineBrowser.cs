using Microsoft.Playwright;
using VslamEval.Processes;

namespace VslamEval.Tests.Reporting;

/// <summary>
/// Opens a page in Chromium, and fails the test if it has an error, opens a dialog or uses the network.
/// </summary>
internal static class OfflineBrowser
{
    private const float TimeoutMilliseconds = 120_000;

    private static readonly string[] ChromiumArguments =
    [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ];

    public static async Task VisitAsync(string file, Func<IPage, Task> use)
    {
        var options = new BrowserTypeLaunchOptions
        {
            ExecutablePath = ChildProcess.Find("chromium") ?? ChildProcess.Find("chromium-browser"),
            Args = ChromiumArguments,
        };
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(options);
        var page = await browser.NewPageAsync();
        page.SetDefaultTimeout(TimeoutMilliseconds);

        var address = new Uri(file).AbsoluteUri;
        var faults = CollectFaults(page, address);
        await page.GotoAsync(address);
        Assert.Empty(faults);

        await use(page);
        Assert.Empty(faults);
    }

    /// <summary>Returns a list that grows by a line whenever the page does something that it must not.</summary>
    private static List<string> CollectFaults(IPage page, string pageAddress)
    {
        var faults = new List<string>();
        page.PageError += (_, error) => faults.Add(error);
        page.Dialog += (_, dialog) => faults.Add($"a dialog: {dialog.Message}");
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                faults.Add(message.Text);
            }
        };
        page.Request += (_, request) =>
        {
            var isEmbedded = request.Url.StartsWith("data:", StringComparison.Ordinal);
            if (request.Url != pageAddress && !isEmbedded)
            {
                faults.Add(request.Url);
            }
        };
        return faults;
    }
}
