using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace Sirocco.Cli.Tests.Workbench;

/// <summary>A running <c>sirocco serve</c>. Every request of a test goes to it, on 127.0.0.1.</summary>
internal sealed class Served : IDisposable
{
    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false, MaxResponseDrainSize = 0 });

    private readonly Process process;

    public Served(Tool tool, params string[] arguments)
    {
        process = tool.Start(["serve", .. arguments, .. arguments.Contains("--port") ? [] : new[] { "--port", "0" }]);
        var line = process.StandardOutput.ReadLine() ?? throw new InvalidOperationException(process.StandardError.ReadToEnd());
        Address = new Uri(line[line.IndexOf("http", StringComparison.Ordinal)..]);
    }

    public Uri Address { get; }

    /// <summary>Asks as the page does. The answer may still be arriving.</summary>
    public static Task<HttpResponseMessage> Post(Uri page, string name, JsonNode body, params (string Name, string Value)[] headers)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, new Uri(page, $"api/{name}")) { Content = new StringContent(body.ToJsonString()) };
        foreach (var (header, value) in headers)
        {
            request.Headers.Add(header, value);
        }

        return Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    /// <summary>The status and the last line of an answer; a refusal that came late counts as the status.</summary>
    public static async Task<(HttpStatusCode Status, string Text)> Finish(Task<HttpResponseMessage> answer)
    {
        using var response = await answer;
        var text = await response.Content.ReadAsStringAsync();
        var last = response.IsSuccessStatusCode ? text.Split('\n').Last(line => line != "" && !line.StartsWith("{\"progress\"", StringComparison.Ordinal)) : text;
        return response.IsSuccessStatusCode && JsonNode.Parse(last)!["error"] is { } error
            ? ((HttpStatusCode)(int)JsonNode.Parse(last)!["status"]!, (string)error!)
            : (response.StatusCode, last);
    }

    public Task<(HttpStatusCode Status, string Text)> Ask(string name, JsonNode body, params (string, string)[] headers) => Finish(Post(Address, name, body, headers));

    /// <summary>Sends a request letter for letter, where a client library would tidy it.</summary>
    /// <returns>The whole answer, headers included.</returns>
    public async Task<string> Raw(string method, string path, string? host = null, string headers = "", string body = "")
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, Address.Port);
        await client.GetStream().WriteAsync(Encoding.UTF8.GetBytes($"{method} {path} HTTP/1.1\r\nHost: {host ?? Address.Authority}\r\nConnection: close\r\n{headers}\r\n{body}"));
        using var reader = new StreamReader(client.GetStream());
        return await reader.ReadToEndAsync();
    }

    /// <summary>Asks the server to end, as Ctrl-C does.</summary>
    public int Stop()
    {
        new Tool("sh", "-c").Run($"kill -TERM {process.Id}").Succeeded();
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)));
        Assert.Equal("", process.StandardError.ReadToEnd());
        return process.ExitCode;
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
