namespace FactorCov;

/// <summary>
/// Hands out the snapshot of a model's present fit. Storage that is fitted into again takes turns between two, since
/// books are still on the one before until they move.
/// </summary>
internal sealed class Snapshots(ModelState model)
{
    private readonly Lock _lock = new();
    private ModelSnapshot? _current;
    private ModelSnapshot? _spare;

    /// <summary>The caller must release it. A fit's first call costs O(p K^2), and the rest nothing.</summary>
    public ModelSnapshot Retain()
    {
        lock (_lock)
        {
            if (_current is null)
            {
                (_current, _spare) = (new(model), model.IsReusable ? new ModelSnapshot(model) : null);
            }
            else if (_current.Id != model.Id)
            {
                if (_current.IsRetained && _spare is not null)
                {
                    (_current, _spare) = (_spare, _current);
                }

                if (!_current.IsRetained)
                {
                    _current.Take(model);
                }
                else
                {
                    _current = new ModelSnapshot(model);
                }
            }

            _current.Retain();
            return _current;
        }
    }
}
