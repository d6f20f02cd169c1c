namespace Sirocco.Simulation.Counts;

/// <summary>What a path keeps track of besides its states. The compiled loop reads and writes these fields.</summary>
internal struct Tally
{
    /// <summary>The time of the last transition or stop, from which the wait for the next transition is measured.</summary>
    public double Time;

    public double Infected;
    public double Peak;
    public double PeakTime;
    public double FinalSize;

    /// <summary>Infinity until the infected compartments are first all empty.</summary>
    public double ExtinctionTime;

    public readonly Outbreak Outbreak => new(double.IsFinite(ExtinctionTime) ? ExtinctionTime : double.NaN, Peak, PeakTime, FinalSize);

    /// <summary>Notes the number of infected now.</summary>
    public void Note(double infected)
    {
        Infected = infected;
        (Peak, PeakTime) = infected > Peak ? (infected, Time) : (Peak, PeakTime);
        ExtinctionTime = infected == 0 ? Math.Min(ExtinctionTime, Time) : ExtinctionTime;
    }
}
