using System.Runtime.ExceptionServices;

namespace Sirocco.Simulation;

/// <summary>Spreads numbered items over threads and takes their results in order, so that no output depends on the threads.</summary>
internal static class OrderedWork
{
    /// <summary>
    /// Each thread makes one worker and then, item by item, calls <paramref name="compute"/> and waits for its turn to
    /// call <paramref name="consume"/>. A result may therefore live in the worker's own memory. Of several
    /// exceptions, that of the earliest item is thrown.
    /// </summary>
    public static void Run<TWorker, TResult>(
        long from, long to, int? threads, Func<TWorker> createWorker, Func<TWorker, long, TResult> compute, Action<long, TResult> consume, CancellationToken cancellation)
    {
        var turnstile = new object();
        var (claimed, turn) = (from - 1, from);
        ExceptionDispatchInfo? failure = null;

        var helpers = Enumerable.Range(0, (int)Math.Max(0, Math.Min(threads ?? Environment.ProcessorCount, to - from) - 1))
            .Select(_ => new Thread(Work) { IsBackground = true }).ToList();
        helpers.ForEach(thread => thread.Start());
        Work();
        helpers.ForEach(thread => thread.Join());
        failure?.Throw();

        void Work()
        {
            var worker = new Lazy<TWorker>(createWorker, LazyThreadSafetyMode.None);
            for (long item; Volatile.Read(ref failure) is null && (item = Interlocked.Increment(ref claimed)) < to;)
            {
                var result = default(TResult)!;
                var error = Attempt(() => result = compute(worker.Value, item));
                lock (turnstile)
                {
                    while (turn != item)
                    {
                        Monitor.Wait(turnstile);
                    }

                    failure ??= error ?? Attempt(() => consume(item, result));
                    turn++;
                    Monitor.PulseAll(turnstile);
                }
            }
        }

        ExceptionDispatchInfo? Attempt(Action action)
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                action();
                return null;
            }
            catch (Exception exception)
            {
                return ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}
