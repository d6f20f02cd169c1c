using System.Text.RegularExpressions;

namespace Sirocco.Tests;

public class ManualTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        var links = Directory.GetFiles(Checkout.PathOf("docs"), "*.md").Append(Checkout.PathOf("README.md"))
            .SelectMany(page => Regex.Matches(File.ReadAllText(page), @"\]\((?!https?:)([^)#]*)#?([^)]*)\)"), (page, link) => (
                Page: page, Target: link.Groups[1].Value is { Length: > 0 } path ? Path.GetFullPath(path, Path.GetDirectoryName(page)!) : page, Anchor: link.Groups[2].Value))
            .ToList();
        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(Path.Exists(link.Target) && (link.Anchor == "" || Anchors(link.Target).Contains(link.Anchor)), $"{link}"));
    }

    private static IEnumerable<string> Anchors(string page) =>
        File.ReadLines(page).Where(line => line.StartsWith('#')).Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
}
