"""A canton's products: the terms that their members share."""

from dataclasses import replace
from typing import Any

from frps_desktop.base.language import Text, tr
from frps_desktop.base.units import Quantity, Unit
from frps_desktop.closing.inputs.product import Product
from frps_desktop.closing.schema.edits import with_product_renamed, without_product
from frps_desktop.closing.schema.fields import Choices, fields_of
from frps_desktop.closing.schema.keys import with_item
from frps_desktop.ui.dialogs import boxes
from frps_desktop.ui.dialogs.question import Question
from frps_desktop.ui.pages.products.forms import ProductForms, table_choices
from frps_desktop.ui.widgets.basic import EmptyState, button, column, label, panel, row
from frps_desktop.ui.widgets.inputs.editors import ChoiceEditor
from frps_desktop.ui.widgets.messages import MessageList
from frps_desktop.ui.widgets.page import Page, PageEntry


class ProductsPage(Page):
    def build(self) -> None:
        self.forms: ProductForms | None = None
        self._shape: object = None
        self.chooser = ChoiceEditor({})
        self.chooser.setAccessibleName(tr("Product"))
        self.chooser.setMaximumWidth(360)
        self.chooser.committed.connect(self.update_now)
        self.buttons = [
            button(tr("Add a product…"), self.ask_new, "primary"),
            button(tr("Add a product…"), self.ask_new),
            button(tr("Rename…"), self.ask_name),
            button(tr("Move to another canton…"), self.ask_canton),
            button(tr("Delete"), self.delete),
        ]
        first, *others = self.buttons
        text = tr(
            "This canton has no product yet. A product holds the terms that its members share: "
            "mortality table, loadings, costs and profit sharing."
        )
        self.empty = EmptyState(text, first)
        self._bar = panel(row(label(tr("Product"), wrap=False), self.chooser, None, *others))
        self.messages = MessageList(self.session)
        self._holder = column()
        self.add(self.empty, self._bar, self.messages, self._holder)

    @property
    def _products(self) -> dict[str, Product]:
        return {
            product.name: product for product in self.session.closing.product if product.canton == self.canton
        }

    def select(self, name: str) -> None:
        self.update_now()
        if name in self._products:
            self.chooser.choose(name)

    def reveal(self, key: str) -> None:
        named = [name for name in self._products if f"{key}.".startswith(f"product.{name}.")]
        self.select(max(named, key=len, default=""))
        super().reveal(key)

    def refresh(self) -> None:
        session, products = self.session, self._products
        self.chooser.set_choices({name: name for name in products})
        self.empty.setHidden(bool(products))
        self._bar.setHidden(not products)
        for command in self.buttons:
            command.setEnabled(session.is_editable)
        self._show_forms(products.get(self.chooser.value()))
        self.messages.show_messages(self.own(session.problems()), self.own(session.warnings()))

    def _show_forms(self, product: Product | None) -> None:
        tables = table_choices(self.session.closing)
        shape = product and (product.name, bool(product.new_entrant), list(tables), self.session.is_editable)
        if shape == self._shape:
            return
        self._shape, old = shape, self.forms
        self.forms = ProductForms(self.session, product, tables) if product else None
        if old:
            old.discard()
        if self.forms:
            self._holder.addWidget(self.forms)

    def ask_new(self) -> None:
        def add(answers: dict[str, Any]) -> None:
            closing = with_item(self.session.closing, "product", answers | {"canton": self.canton})
            self.session.commit(closing, Text("Add product {name}", name=answers["name"]))
            self.select(answers["name"])

        name = fields_of(Product)["name"]
        Question(self, tr("Add a product"), {"name": (name, None)}, add, name.label.help).open()

    def ask_name(self) -> None:
        session, old = self.session, self.chooser.value()

        def rename(answers: dict[str, Any]) -> None:
            closing = with_product_renamed(session.closing, old, answers["name"])
            session.commit(closing, Text("Rename product {name}", name=old), lambda: shown(answers["name"]))

        def shown(name: str) -> None:
            session.key_wanted.emit(f"product.{name}.name")

        text = tr("Its members follow. Next year's file must use the new name.")
        asked = {"name": (fields_of(Product)["name"], old)}
        Question(self, tr("Rename the product"), asked, rename, text).open()

    def ask_canton(self) -> None:
        session, name = self.session, self.chooser.value()

        def move(answers: dict[str, Any]) -> None:
            change = Text("Move product {name}", name=name)
            session.edit({("product", name, "canton"): answers["canton"]}, change)
            session.key_wanted.emit(f"product.{name}.canton")

        cantons = Choices({canton.number: canton.title for canton in session.closing.canton})
        asked = {"canton": (replace(fields_of(Product)["canton"], check=cantons), self.canton)}
        text = tr("Its members move with it. The assets and the booked provisions stay where they are.")
        Question(self, tr("Move the product"), asked, move, text).open()

    def delete(self) -> None:
        closing, name = self.session.closing, self.chooser.value()
        lines = int(closing.members.among("product", [name]).sum())
        question = tr("Delete “{name}” from this closing? You can undo this.", name=name)
        if lines:
            question = tr(
                "Delete “{name}” and its members (lines: {count})? You can undo this.",
                name=name,
                count=Quantity(lines, Unit.COUNT),
            )
        if boxes.confirm(self, question, tr("Delete")):
            with boxes.telling_refusals(self):
                self.session.commit(without_product(closing, name), Text("Delete product {name}", name=name))


PAGE = PageEntry("products", Text("Products"), ProductsPage, True, keys=("product*",), guide="40")
