using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Sirocco.Cli.Tests.Workbench;

/// <summary>A user's visit to the installed tool's page. It fails if a script throws, the policy is broken or a request leaves the server.</summary>
internal sealed class Visit : IAsyncDisposable
{
    private const float Patience = 60_000;

    private readonly ConcurrentQueue<string> faults = [];

    private Visit(IPage page)
    {
        Page = page;
        page.SetDefaultTimeout(Patience);
        Assertions.SetDefaultExpectTimeout(Patience);
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Console += (_, message) => Note(message.Type == "error" && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal), message.Text);
        page.Request += (_, request) => Note(request.Url.StartsWith("http", StringComparison.Ordinal) && new Uri(request.Url).Host != "127.0.0.1", request.Url);
    }

    public IPage Page { get; }

    /// <summary>Where the server is started, and where commands are run.</summary>
    public Scratch Scratch { get; } = new();

    public Served? Server { get; private set; }

    public ILocator this[string selector] => Page.Locator(selector);

    public static async Task<Visit> Prepare(Chromium chromium) => new(await (await chromium.NewProfile()).NewPageAsync());

    /// <summary>Starts a server, in place of any earlier one, and opens its address.</summary>
    public async Task Serve(params string[] arguments)
    {
        Server?.Dispose();
        Server = new Served(Tool.Installed with { Folder = Scratch.Folder }, [.. arguments, "--no-browser"]);
        await Page.GotoAsync(Server.Address.AbsoluteUri);
    }

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Box(string name) => Page.GetByLabel($"Value of {name}", new() { Exact = true });

    public ILocator Slider(string name) => Page.GetByRole(AriaRole.Slider, new() { Name = name, Exact = true });

    /// <summary>Waits until the view and the verdict are those of the present values.</summary>
    public Task Settled() => this["main:has(#view[aria-busy=false]):has(#verdict[aria-busy=false]):has(#copy:enabled)"].WaitForAsync();

    public async Task Show(string view)
    {
        await this[$"[data-view={view}]"].ClickAsync();
        await Settled();
    }

    public async Task Enter(ILocator box, string text)
    {
        await box.FillAsync(text);
        await Page.Keyboard.PressAsync("Enter");
    }

    /// <summary>Selects the first place that has some text, and types over it.</summary>
    public async Task TypeOver(string old, string typed)
    {
        var start = (await this["#text"].InputValueAsync()).IndexOf(old, StringComparison.Ordinal);
        await this["#text"].EvaluateAsync($"area => {{ area.focus(); area.setSelectionRange({start}, {start + old.Length}); }}");
        await Page.Keyboard.TypeAsync(typed);
    }

    public async Task<(string Name, byte[] Bytes)> Receive(Func<Task> act)
    {
        var download = await Page.RunAndWaitForDownloadAsync(act);
        return (download.SuggestedFilename, await File.ReadAllBytesAsync(await download.PathAsync()));
    }

    public Task<(string Name, byte[] Bytes)> Download(string extension) => Receive(async () =>
    {
        await Button("Download").ClickAsync();
        await this[$"[data-extension='{extension}']"].ClickAsync();
    });

    /// <summary>Presses a button that copies a command, and pastes that into a shell.</summary>
    public async Task<Outcome> RunCopied(string button, string more = "")
    {
        await this[button].ClickAsync();
        await Assertions.Expect(this["#notices"]).ToContainTextAsync("Copied.");
        await this[".notice:has-text('Copied.') button"].ClickAsync();
        var command = await Page.EvaluateAsync<string>("navigator.clipboard.readText()");
        return (new Tool("sh", "-c") with { Folder = Scratch.Folder }).Run($"sirocco() {{ \"$0\" \"$@\"; }}; {command} {more}", Tool.Installed.Command[0]);
    }

    public async ValueTask DisposeAsync()
    {
        await Page.Context.CloseAsync();
        Server?.Dispose();
        Scratch.Dispose();
        Assert.Empty(faults);
    }

    private void Note(bool isFault, string what)
    {
        if (isFault)
        {
            faults.Enqueue(what);
        }
    }
}
