using System.Text.Json.Nodes;

namespace Sirocco.Generator;

/// <summary>One spelling of a model on disk, and what the commands said of it. Each command runs once.</summary>
internal sealed class ModelFile(LoadedTool tool, string path, Spelling spelling)
{
    private readonly Dictionary<string, Reply> replies = [];

    public string Path => path;

    public Units Units => spelling.Units;

    public IEnumerable<Reply> Replies => replies.Values;

    public Analysis? Analysis => Ask("analyze") is { } json ? Analysis.Read(json, Units) : null;

    /// <summary>By the claim's name: true if it is supported, false if refuted. The others are left out.</summary>
    public Dictionary<string, bool> Judgements => (Ask("check")?["claims"]?.AsArray() ?? [])
        .Select(claim => (Name: (string)claim!["name"]!, Verdict: (string)claim["verdict"]!))
        .Where(claim => claim.Verdict is "supported" or "refuted")
        .ToDictionary(claim => claim.Name, claim => claim.Verdict == "supported");

    /// <summary>The command's JSON, or null if it failed; <see cref="CompletionCheck"/> reports that.</summary>
    public JsonNode? Ask(string command, params string[] options)
    {
        var line = string.Join(' ', [command, .. options]);
        if (!replies.TryGetValue(line, out var reply))
        {
            reply = tool.Run(command, path, options);
            replies.Add(line, reply);
        }

        return reply.Result;
    }
}
