namespace Sirocco.Reporting;

/// <summary>Command lines that a POSIX shell reads back as the same words.</summary>
internal static class Shell
{
    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    public static string Quote(string word) => word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./=:,+@".Contains(letter))
        ? word
        : $"'{word.Replace("'", "'\\''")}'";
}
