from pages.shared.setup import start_page

start_page("Plan")
