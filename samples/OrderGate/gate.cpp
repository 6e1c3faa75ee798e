// An order gate on a model that Python, C# or the tool has saved: gate MODEL. With no argument it fits one itself.
#include <factorcov.h>

#include <cstdio>
#include <memory>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

static void check(fc_status status)
{
    if (status != FC_OK) {
        throw std::runtime_error(fc_error());
    }
}

struct Close {
    void operator()(void *handle) const { fc_close(handle); }
};

template <class T> using Owned = std::unique_ptr<T, Close>;

// Two years of 200 stocks that move with one market.
static fc_model *fit_made_up_market()
{
    const size_t days = 504, stocks = 200;
    std::mt19937_64 random(1);
    std::normal_distribution<double> daily(0, 0.01);
    std::vector<double> values;
    for (size_t day = 0; day < days; day++) {
        const double market = daily(random);
        for (size_t stock = 0; stock < stocks; stock++) {
            values.push_back(market + 1.5 * daily(random));
        }
    }

    const fc_panel returns{values.data(), days, stocks, nullptr, nullptr, FC_ROW_MAJOR};
    fc_fit_options options;
    check(fc_fit_options_init(&options, sizeof options));
    options.forecast = 1;
    fc_model *model;
    check(fc_fit(&returns, nullptr, &options, &model));
    return model;
}

static fc_model *load(const char *path)
{
    fc_model *model;
    check(fc_model_load(path, &model));
    return model;
}

static Owned<fc_book> open_book(const fc_model *model)
{
    fc_book *opened;
    check(fc_book_create(model, &opened));
    Owned<fc_book> book(opened);
    fc_limits limits;
    check(fc_limits_init(&limits, sizeof limits));
    limits.value_at_risk = 100'000;
    limits.position = 1'500'000;
    check(fc_book_set_limits(book.get(), &limits));
    return book;
}

static std::vector<std::string> assets_of(const fc_model *model)
{
    size_t bytes;
    check(fc_strings(model, FC_ASSETS, nullptr, 0, &bytes));
    std::vector<char> text(bytes);
    check(fc_strings(model, FC_ASSETS, text.data(), text.size(), &bytes));
    std::vector<std::string> names;
    for (size_t at = 0; at < bytes; at += names.back().size() + 1) {
        names.emplace_back(&text[at]);
    }

    return names;
}

int main(int argc, char **argv)
try {
    const Owned<fc_model> model(argc > 1 ? load(argv[1]) : fit_made_up_market());
    const Owned<fc_book> book = open_book(model.get());
    const std::vector<std::string> names = assets_of(model.get());

    // Buy a million of one stock after another, until the gate says no.
    int64_t id = 0;
    for (const std::string &name : names) {
        fc_asset asset; // A real gate takes these once, before trading.
        fc_decision decision;
        check(fc_book_asset(book.get(), name.c_str(), &asset));
        check(fc_order_place(book.get(), ++id, asset, 1'000'000, &decision));
        std::printf("Order %d, for %s: %s; %.0f passes.\n", int(id), name.c_str(),
                    decision.verdict == FC_ACCEPTED ? "accepted" : "refused", decision.largest);
        if (decision.verdict == FC_OVER_VALUE_AT_RISK) {
            break;
        }
    }

    // The exchange fills part of the first order, and confirms that the rest is cancelled.
    double remaining;
    int was_working;
    check(fc_order_fill(book.get(), 1, 400'000, &remaining));
    check(fc_order_cancel(book.get(), 1, &was_working));

    fc_book_info risk;
    check(fc_book_describe(book.get(), &risk, sizeof risk));
    std::printf("Value at risk %.0f, and at worst %.0f.\n", risk.value_at_risk, risk.worst_value_at_risk);
} catch (const std::exception &failure) {
    std::fprintf(stderr, "%s\n", failure.what());
    return 1;
}
