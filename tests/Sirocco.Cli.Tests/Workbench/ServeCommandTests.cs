using System.Net;
using System.Text.Json.Nodes;

namespace Sirocco.Cli.Tests.Workbench;

public sealed class ServeCommandTests
{
    [Fact]
    public async Task The_browser_is_started_with_an_address_that_works_once()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The stand-in for a browser is xdg-open.");
        using var scratch = new Scratch();
        scratch.Write("xdg-open", "#!/bin/sh\nprintf %s \"$1\" > draft && mv draft opened\n");
        (new Tool("chmod") with { Folder = scratch.Folder }).Run("+x", "xdg-open").Succeeded();
        var path = new Dictionary<string, string> { ["PATH"] = $"{scratch.Folder}:{Environment.GetEnvironmentVariable("PATH")}" };

        using var server = new Served(Tool.Built with { Folder = scratch.Folder, Variables = path });

        Assert.True(SpinWait.SpinUntil(() => scratch.Files.Contains("opened"), TimeSpan.FromMinutes(1)));
        var opened = new Uri(scratch.Read("opened"));
        Assert.DoesNotContain(server.Address.AbsolutePath.Trim('/'), opened.AbsoluteUri);
        Assert.Contains($"Location: {server.Address.AbsolutePath}", await server.Raw("GET", opened.AbsolutePath));
        Assert.StartsWith("HTTP/1.1 403", await server.Raw("GET", opened.AbsolutePath));
    }

    [Fact]
    public async Task It_starts_with_what_it_was_given_and_ends_quietly()
    {
        using var server = new Served(Tool.Built, "sis", "--no-browser", "--scenario", "strong_noise", "--set", "beta=2*beta", "--seed", "7");

        var launch = JsonNode.Parse((await server.Ask("start", new JsonObject())).Text)!;
        var saving = await server.Ask("save", new JsonObject { ["text"] = "" });
        var second = Tool.Built.Run("serve", "--no-browser", "--port", $"{server.Address.Port}").Exited(2);

        Assert.Equal(("sis", "strong_noise", "1", 7), ((string?)launch["builtIn"], (string?)launch["scenario"], (string?)launch["set"]!["beta"], (int)launch["seed"]!));
        Assert.Equal(HttpStatusCode.Forbidden, saving.Status);
        Assert.Contains("Choose another with --port", second.Error);
        Assert.Equal(0, server.Stop());
    }

    [Theory]
    [InlineData("no file or built-in model 'nzi-2091'", "nzi-2091")]
    [InlineData("no scenario 'fig9'", "nzi-2019", "--scenario", "fig9")]
    [InlineData("need a model", "--set", "beta=1")]
    [InlineData("from 0 to 65535", "--port", "70000")]
    public void Bad_arguments_are_explained(string expected, params string[] arguments) =>
        Assert.Contains(expected, Tool.Built.Run(["serve", "--no-browser", .. arguments]).Exited(2).Error);

    [Fact]
    public void The_tool_needs_no_runtime_but_dotnets_own() =>
        Assert.DoesNotContain("AspNetCore", File.ReadAllText(Path.ChangeExtension(Tool.Built.Command[1], ".runtimeconfig.json")));
}
