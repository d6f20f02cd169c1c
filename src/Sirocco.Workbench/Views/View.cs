namespace Sirocco.Workbench;

/// <summary>One of the page's tabs. It computes what one command computes, through the same calls.</summary>
internal abstract class View
{
    /// <summary>The question without whatever cannot change the answer.</summary>
    public virtual Question Essence(Question question) => question;

    /// <returns>The finished result.</returns>
    public abstract Frame Compute(Question question, Watcher watcher);
}

/// <summary>Whoever waits for a view.</summary>
/// <param name="Preview">Given rough results on the way; null if none are wanted.</param>
/// <param name="Progress">Given the share of the work that is done.</param>
internal sealed record Watcher(Action<Frame>? Preview, Action<double> Progress, CancellationToken Cancellation)
{
    /// <summary>Computes and shows a rough result, if one is wanted.</summary>
    public void TryPreview(Func<Frame> compute)
    {
        try
        {
            Preview?.Invoke(compute());
        }
        catch (SiroccoException)
        {
            // A rough run may fail where the real one does not. If the whole result fails too, it will say why.
        }
    }
}
