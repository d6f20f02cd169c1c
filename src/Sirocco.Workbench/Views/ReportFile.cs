using System.IO.Compression;
using System.Text;

namespace Sirocco.Workbench;

/// <summary>What <c>sirocco report</c> writes, as one file.</summary>
internal static class ReportFile
{
    /// <param name="extension">".html" for the page alone, or ".zip" for the page with its figures and their data.</param>
    public static byte[] Of(Question question, string extension, Action<double> progress, CancellationToken cancellation)
    {
        var isArchive = extension switch { ".zip" => true, ".html" => false, _ => throw Refusal.Malformed("a report is .html or .zip") };
        var settings = new ReportSettings(question.Location) { Seed = question.Seed, Threads = question.Threads, Progress = progress, LinksFiles = isArchive };
        var report = Report.Build(question.Model, settings, cancellation);
        if (!isArchive)
        {
            return Encoding.UTF8.GetBytes(report.Html);
        }

        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in report.Files())
            {
                cancellation.ThrowIfCancellationRequested();
                using var entry = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
