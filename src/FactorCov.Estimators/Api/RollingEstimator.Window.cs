namespace FactorCov;

// Changing the window. The next refit sees each change, and a change that is refused leaves the window as it was.
public sealed partial class RollingEstimator
{
    /// <summary>
    /// The assets, in the order that <see cref="Push"/> takes. A list that has been read never changes. The model may
    /// lack some: those added since its refit, and in the average model those with a short history.
    /// </summary>
    public IReadOnlyList<string> Assets => _window.Assets;

    /// <summary>The observed factors, in the order in which their returns are given.</summary>
    public IReadOnlyList<string> Factors => _window.Factors;

    /// <summary>The number of days now in the window.</summary>
    public int Days => _window.Days;

    /// <summary>The date of the latest day, or null if there is none. After a restart, the feed resumes here.</summary>
    public DateTime? LastDate
    {
        get
        {
            lock (_writer)
            {
                return _window.LastDate;
            }
        }
    }

    /// <summary>
    /// Adds a day, and drops the oldest if the window is full. A day that is refused changes nothing.
    /// </summary>
    /// <param name="returns">One for each of <see cref="Assets"/>. NaN marks a missing return.</param>
    /// <param name="factors">One for each observed factor.</param>
    /// <param name="date">The day's date. Give one for every day or for none.</param>
    public void Push(ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, DateTime? date = null)
    {
        lock (_writer)
        {
            _window.Push(returns, factors, date);
        }
    }

    /// <summary>Adds a day as <see cref="Push"/> does, with its assets in any order. It does not allocate.</summary>
    /// <param name="assets">Those that have a return. The rest are missing on this day.</param>
    /// <param name="returns">One for each of those.</param>
    /// <param name="factors">One for each observed factor.</param>
    /// <param name="date">The day's date. Give one for every day or for none.</param>
    /// <exception cref="ArgumentException">A name is unknown or repeated, or the day is refused.</exception>
    public void PushByName(
        IReadOnlyList<string> assets, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, DateTime? date = null)
    {
        lock (_writer)
        {
            _window.Push(_window.Arrange(assets, returns), factors, date);
        }
    }

    /// <summary>Corrects one asset's return on a day in the window. NaN marks it as missing.</summary>
    /// <exception cref="ArgumentException">The day or the asset is unknown, or the value is infinite.</exception>
    public void Correct(DateTime date, string asset, double value)
    {
        lock (_writer)
        {
            _window.Correct(_window.DaysAgo(date), asset, value);
        }
    }

    /// <summary>The same for a day that is counted back from the latest, which is 0.</summary>
    /// <inheritdoc cref="Correct(DateTime, string, double)" path="/exception"/>
    public void Correct(int daysAgo, string asset, double value)
    {
        lock (_writer)
        {
            _window.Correct(daysAgo, asset, value);
        }
    }

    /// <summary>Replaces a whole day in the window, factors too, by what <see cref="PushByName"/> would take.</summary>
    /// <exception cref="ArgumentException">The day is unknown, or a push of the new one would be refused.</exception>
    public void Replace(
        DateTime date, IReadOnlyList<string> assets, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors)
    {
        lock (_writer)
        {
            _window.Replace(_window.DaysAgo(date), _window.Arrange(assets, returns), factors);
        }
    }

    /// <summary>The same for a day that is counted back from the latest, which is 0.</summary>
    /// <exception cref="ArgumentException">The day is unknown, or a push of the new one would be refused.</exception>
    public void Replace(
        int daysAgo, IReadOnlyList<string> assets, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors)
    {
        lock (_writer)
        {
            _window.Replace(daysAgo, _window.Arrange(assets, returns), factors);
        }
    }

    /// <summary>
    /// Takes back the latest day, such as a holiday or one with a wrong date. The oldest day that it pushed out does
    /// not return, so a full window is a day short until the next push.
    /// </summary>
    /// <exception cref="InvalidOperationException">The window is empty.</exception>
    public void WithdrawLastDay()
    {
        lock (_writer)
        {
            _window.WithdrawLastDay();
        }
    }

    /// <summary>Adds an asset at the end of <see cref="Assets"/>. This allocates.</summary>
    /// <param name="asset">Its name.</param>
    /// <param name="history">
    /// Any returns that it has, oldest first, ending on the latest day pushed. Those before the window are not used.
    /// </param>
    /// <exception cref="ArgumentException">The name is blank or taken, or a return is infinite.</exception>
    public void AddAsset(string asset, ReadOnlySpan<double> history = default)
    {
        lock (_writer)
        {
            _window.Add(asset, history);
        }
    }

    /// <summary>Removes an asset and its returns. The others keep their order. This allocates.</summary>
    /// <exception cref="ArgumentException">The asset is unknown, is the only one, or is in a link.</exception>
    public void RetireAsset(string asset)
    {
        lock (_writer)
        {
            // Every refit would fail from then on.
            if (Options.Links?.Any(link => link.Asset == asset || link.Parent == asset) == true)
            {
                throw new ArgumentException($"'{asset}' is in a link. Set Options without it first.", nameof(asset));
            }

            _window.Retire(asset);
        }
    }
}
