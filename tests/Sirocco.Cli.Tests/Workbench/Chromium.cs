using Microsoft.Playwright;

namespace Sirocco.Cli.Tests.Workbench;

/// <summary>The browser found on PATH, started once for the tests that share it.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];
    private static readonly string[] Offline = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

    private IPlaywright? playwright;
    private IBrowser? browser;

    /// <summary>A profile of its own, with empty storage. Without a browser the test is skipped.</summary>
    internal async Task<IBrowserContext> NewProfile()
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).SelectMany(_ => Names, Path.Combine).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, "There is no chromium on PATH, so the page is not tested. On Debian: apt-get install chromium");
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = Offline });
        return await browser.NewContextAsync(new() { ViewportSize = new() { Width = 1440, Height = 820 }, Permissions = ["clipboard-read", "clipboard-write"] });
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        playwright?.Dispose();
    }
}

/// <summary>The tests of the page take turns with one browser.</summary>
[CollectionDefinition(nameof(InChromium))]
public sealed class InChromium : ICollectionFixture<Chromium>;
