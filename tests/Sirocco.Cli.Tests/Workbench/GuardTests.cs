using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json.Nodes;
using Sirocco.Workbench;

namespace Sirocco.Cli.Tests.Workbench;

/// <summary>One server for all the guards that leave no trace in it.</summary>
public sealed class GuardedServer : IDisposable
{
    internal const string Text = "param a = 1, b = 0.5\nstate X = 1\ninfected X\nbrownian W\ndX = a*X*(1 - X) dt + b*X dW\n";

    public GuardedServer()
    {
        Scratch.Write("other.epi", "title \"Not for the page\"\nstate X = 1\nX' = -X\n");
        Server = new Served(Tool.Built with { Folder = Scratch.Folder }, Scratch.Write("given.epi", Text), "--no-browser", "--threads", "1");
    }

    internal Scratch Scratch { get; } = new();

    internal Served Server { get; }

    public void Dispose()
    {
        Server.Dispose();
        Scratch.Dispose();
    }
}

public sealed class GuardTests(GuardedServer fixture) : IClassFixture<GuardedServer>
{
    private Served Server => fixture.Server;

    private string Root => Server.Address.AbsolutePath;

    [Fact]
    public void It_listens_on_loopback_only()
    {
        var addresses = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(each => each.Port == Server.Address.Port).Select(each => each.Address).ToList();

        Assert.Contains(IPAddress.Loopback, addresses);
        Assert.All(addresses, address => Assert.True(IPAddress.IsLoopback(address), $"{address}"));
    }

    [Fact]
    public async Task The_page_is_served_with_a_policy_that_allows_nothing_from_outside()
    {
        var answer = await Server.Raw("GET", Root);

        Assert.StartsWith("HTTP/1.1 200", answer);
        Assert.Contains("Content-Security-Policy: default-src 'none'; script-src 'self';", answer);
        Assert.Contains("frame-ancestors 'none'", answer);
        Assert.Contains("Referrer-Policy: no-referrer", answer);
        Assert.DoesNotContain("unsafe", answer);
        Assert.DoesNotContain("Access-Control", answer);
    }

    [Theory]
    [InlineData("site.example:{0}")]
    [InlineData("127.0.0.1.site.example:{0}")]
    [InlineData("localhost.site.example:{0}")]
    [InlineData("127.0.0.1:1")]
    [InlineData("127.0.0.1")]
    public async Task A_foreign_host_is_refused(string host)
    {
        var answer = await Server.Raw("GET", Root, host.Replace("{0}", $"{Server.Address.Port}"));

        Assert.StartsWith("HTTP/1.1 4", answer);
        Assert.DoesNotContain("<title>", answer);
    }

    [Theory]
    [InlineData("http://127.0.0.1:{0}", HttpStatusCode.OK)]
    [InlineData("http://site.example", HttpStatusCode.Forbidden)]
    [InlineData("http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("https://127.0.0.1:{0}", HttpStatusCode.Forbidden)]
    [InlineData("null", HttpStatusCode.Forbidden)]
    public async Task Only_the_pages_own_origin_is_answered(string origin, HttpStatusCode expected) =>
        Assert.Equal(expected, (await Server.Ask("start", new JsonObject(), ("Origin", origin.Replace("{0}", $"{Server.Address.Port}")))).Status);

    [Fact]
    public async Task Nothing_is_served_without_the_token_of_this_launch()
    {
        using var other = new WorkbenchServer(new Launch("sir"), 0);

        foreach (var root in new[] { "/", new Uri(other.Address).AbsolutePath, Root[..^2] + "/", Root[..^1] + "0/" })
        {
            foreach (var (method, path) in new[] { ("GET", ""), ("GET", "main.js"), ("POST", "api/start") })
            {
                var answer = await Server.Raw(method, root + path, headers: "Content-Length: 0\r\n");
                Assert.StartsWith("HTTP/1.1 403", answer);
                Assert.DoesNotContain(Root.Trim('/'), answer);
            }
        }
    }

    [Theory]
    [InlineData("other.epi")]
    [InlineData("given.epi")]
    [InlineData("../other.epi")]
    [InlineData("..%2Fother.epi")]
    [InlineData("page.html")]
    public async Task No_path_reaches_the_disk(string path)
    {
        fixture.Scratch.Write("page.html", "Not for the page");

        Assert.StartsWith("HTTP/1.1 404", await Server.Raw("GET", Root + path));
    }

    [Fact]
    public async Task A_models_name_is_never_a_file_to_read_or_write()
    {
        var before = fixture.Scratch.Read("other.epi");

        var named = await Server.Ask("outline", Request(name: "other.epi"));
        var pathed = await Server.Ask("outline", Request(name: fixture.Scratch.PathOf("other.epi")));
        var saved = await Server.Ask("save", Request(name: "other.epi"));

        Assert.Equal("other", (string?)JsonNode.Parse(named.Text)!["outline"]!["title"]);
        Assert.Equal(HttpStatusCode.BadRequest, pathed.Status);
        Assert.Equal("given.epi", (string?)JsonNode.Parse(saved.Text)!["saved"]);
        Assert.Equal(before, fixture.Scratch.Read("other.epi"));
    }

    [Fact]
    public async Task A_large_request_is_refused_before_it_is_read() =>
        Assert.StartsWith("HTTP/1.1 413", await Server.Raw("POST", Root + "api/outline", headers: "Content-Length: 1000001\r\n"));

    [Fact]
    public async Task A_large_request_of_unstated_length_is_refused_at_the_limit() => Assert.StartsWith(
        "HTTP/1.1 413", await Server.Raw("POST", Root + "api/outline", headers: "Transfer-Encoding: chunked\r\n", body: $"{1_000_001:x}\r\n{new string(' ', 1_000_001)}\r\n0\r\n\r\n"));

    [Fact]
    public async Task A_large_model_is_refused()
    {
        var manyStates = string.Concat(Enumerable.Range(0, 201).Select(i => $"state X{i} = 1\nX{i}' = -X{i}\n"));

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, (await Server.Ask("outline", Request(text: new string('#', 200_001)))).Status);
        Assert.Contains("up to 200 states", (await Server.Ask("view", Request(text: manyStates))).Text);
    }

    [Theory]
    [InlineData("paths", """{"paths": 100001}""", "from 1 to 100,000")]
    [InlineData("paths", """{"paths": 100000, "dt": 1e-4}""", "limit of 1e10 steps")]
    [InlineData("stationary", """{"time": 1e6, "dt": 0.01}""", "limit of 1e10 steps")]
    [InlineData("phase", """{"paths": 1e300}""", "from 1 to 100,000")]
    [InlineData("map", """{"points": 401}""", "from 2 to 400")]
    public async Task Costly_work_is_refused(string view, string options, string expected)
    {
        var (status, text) = await Server.Ask("view", Request(view, options));

        Assert.Equal(HttpStatusCode.UnprocessableContent, status);
        Assert.Contains(expected, text);
    }

    [Theory]
    [InlineData("not JSON")]
    [InlineData("[]")]
    [InlineData("""{"view": 1}""")]
    [InlineData("""{"view": "paths", "name": "m.epi"}""")]
    [InlineData("""{"view": "paths", "name": "m.epi", "text": "\ud800"}""")]
    [InlineData("""{"view": "none", "name": "m.epi", "text": ""}""")]
    public async Task A_malformed_request_is_refused(string body) =>
        Assert.StartsWith("HTTP/1.1 400", await Server.Raw("POST", Root + "api/view", headers: $"Content-Length: {body.Length}\r\n", body: body));

    [Fact]
    public async Task A_newer_request_cancels_the_older_one_in_its_lane()
    {
        var older = Served.Post(Server.Address, "view", Slow(), ("Sirocco-Turn", "lane 2"));
        await older;

        var overtaken = await Server.Ask("view", Request(), ("Sirocco-Turn", "lane 1"));
        var newer = await Server.Ask("view", Request(), ("Sirocco-Turn", "lane 3"));

        Assert.Equal([HttpStatusCode.Gone, HttpStatusCode.OK, HttpStatusCode.Gone], [overtaken.Status, newer.Status, (await Served.Finish(older)).Status]);
    }

    [Fact]
    public async Task Requests_at_once_are_limited_and_work_ends_when_its_page_has_gone()
    {
        var waiting = await Task.WhenAll(Enumerable.Range(0, PageLimits.RequestsAtOnce).Select(_ => Served.Post(Server.Address, "view", Slow())));
        Assert.Equal(HttpStatusCode.TooManyRequests, (await Server.Ask("outline", Request())).Status);

        Array.ForEach(waiting, response => response.Dispose());

        // Left to run, these would keep their places until the time limit.
        using var patience = new CancellationTokenSource(PageLimits.Duration / 3);
        while ((await Server.Ask("outline", Request())).Status != HttpStatusCode.OK)
        {
            await Task.Delay(100, patience.Token);
        }
    }

    [Fact]
    public async Task Work_is_stopped_when_its_time_is_up()
    {
        using var stop = new CancellationTokenSource();
        using var server = new WorkbenchServer(new Launch("sir") { Threads = 1, TimeLimit = TimeSpan.FromMilliseconds(300) }, 0);
        var serving = Task.Factory.StartNew(() => server.Run(fault => Assert.Fail($"{fault}"), stop.Token), TaskCreationOptions.LongRunning);

        var (status, text) = await Served.Finish(Served.Post(new Uri(server.Address), "view", Slow()));
        await stop.CancelAsync();
        await serving;

        Assert.Equal(HttpStatusCode.UnprocessableContent, status);
        Assert.Contains("takes more than the page's limit", text);
    }

    // Just within the limit on steps.
    private static JsonObject Slow() => Request(options: """{"paths": 100000, "dt": 0.001}""");

    private static JsonObject Request(string view = "paths", string options = "{}", string name = "m.epi", string text = GuardedServer.Text) =>
        new() { ["view"] = view, ["name"] = name, ["text"] = text, ["options"] = JsonNode.Parse(options) };
}
